import { createClient } from 'redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startTestServer } from '../../support/test-server.ts';

describe.each([2, 3])('node-redis in RESP%i', (RESP) => {
  async function connect() {
    const { port } = await startTestServer();
    const client = await createClient({ RESP, socket: { host: '127.0.0.1', port } }).connect();
    onTestFinished(() => client.destroy());
    return client;
  }

  test('bf', async () => {
    const { bf } = await connect();
    await bf.reserve('f', 0.01, 100);
    expect(await bf.add('f', 'pear')).toBe(true);
    expect(await bf.mAdd('f', ['plum', 'pear'])).toEqual([true, false]);
    expect(await bf.mExists('f', ['plum', 'Pear'])).toEqual([true, false]);
    expect(await bf.info('f')).toMatchObject({ Capacity: 100, Size: 240, 'Number of items inserted': 2 });
  });

  test('cf', async () => {
    const { cf } = await connect();
    expect(await cf.insert('f', ['pear', 'pear'], { CAPACITY: 100 })).toEqual([true, true]);
    expect(await cf.addNX('f', 'pear')).toBe(false);
    expect(await cf.del('f', 'pear')).toBe(true);
    expect(await cf.count('f', 'pear')).toBe(1);
    expect(await cf.info('f')).toMatchObject({ Size: 184, 'Number of items deleted': 1 });
  });

  test('cms', async () => {
    const { cms } = await connect();
    await cms.initByDim('s', 200, 4);
    expect(await cms.incrBy('s', { item: 'pear', incrementBy: 3 })).toEqual([3]);
    await cms.merge('s', [{ name: 's', weight: 2 }]);
    expect(await cms.query('s', ['pear', 'fig'])).toEqual([6, 0]);
    expect(await cms.info('s')).toEqual({ width: 200, depth: 4, count: 6 });
  });

  test('topK', async () => {
    const { topK } = await connect();
    await topK.reserve('t', 2, { width: 500, depth: 4, decay: 0.9 });
    expect(await topK.add('t', ['a', 'a', 'b', 'c'])).toEqual([null, null, null, 'b']);
    expect(await topK.query('t', ['a', 'b'])).toEqual([true, false]);
    expect(await topK.listWithCount('t')).toEqual([
      { item: 'a', count: 2 },
      { item: 'c', count: 1 },
    ]);
  });

  test('tDigest', async () => {
    const { tDigest } = await connect();
    await tDigest.create('t');
    await tDigest.add('t', [8, -3, 4, 4, 4, 15, 0.5, 23]);
    expect(await tDigest.quantile('t', [0.5, 0.9])).toEqual([4, 23]);
    expect(await tDigest.byRank('t', [1, 8])).toEqual([0.5, Infinity]);
    expect(await tDigest.trimmedMean('t', 0.2, 0.7)).toBe(4.1);
    expect(await tDigest.info('t')).toMatchObject({ Compression: 100, Observations: 8 });
  });
});
