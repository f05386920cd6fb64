import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { loadRdbSync } from '../../src/persistence/load.ts';
import { takeSnapshot } from '../../src/persistence/snapshot.ts';
import { startWithFolder } from './support.ts';

function randomWrite(random, flushes) {
  const key = (kind) => `${kind}${random.below(40)}`;
  const n = random.below(1000);
  const any = () => key('slhzx'[random.below(5)]);
  if (flushes && n < 6) return [n === 0 ? 'FLUSHALL' : 'FLUSHDB'];
  const writes = [
    ...[
      ['SET', key('s'), n],
      ['APPEND', key('s'), n],
      ['RPUSH', key('l'), n],
      ['LPOP', key('l')],
      ['HSET', key('h'), n, n],
    ],
    ...[
      ['ZADD', key('z'), n, n],
      ['XADD', key('x'), '*', 'f', n],
      ['DEL', any()],
      ['RENAME', any(), any()],
    ],
    ...[
      ['COPY', any(), any(), 'REPLACE'],
      ['MOVE', any(), n % 3],
      ['EXPIRE', any(), 1000],
      ['PERSIST', any()],
    ],
    ...[
      ['SELECT', n % 3],
      ['SWAPDB', 0, n % 3],
      ['ZUNIONSTORE', any(), 1, key('z')],
      ['ZADD', key('z'), 'XX', 1, 'absent'],
    ],
  ];
  return writes[random.below(writes.length)];
}

test.each([1, 2, 3, 4])(
  'overlapping snapshots each hold their own instant while clients write (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const { call, engine, digest } = await startWithFolder({ 'rdb-key-save-delay': 100 });
    const write = (count, flushes) =>
      Promise.all(Array.from({ length: count }, () => call(...randomWrite(random, flushes))));
    const snapshots = [];
    for (let round = 0; round < 6; round++) {
      await write(600, false);
      const chunks = [];
      snapshots.push({
        chunks,
        digest: await digest(),
        done: takeSnapshot(engine, { write: (chunk) => void chunks.push(chunk) }),
      });
      for (let burst = 0; burst < 8; burst++) await write(30, true);
    }
    const reader = await startWithFolder();
    for (const snapshot of snapshots) {
      await snapshot.done;
      loadRdbSync(reader.engine, snapshot.chunks, { name: 'test' });
      expect(await reader.digest()).toBe(snapshot.digest);
    }
    expect(engine.keyspace.events.changing.active).toBe(false);
  },
);

test('a stuck sink stops the walk, and the snapshot can still be cancelled', async () => {
  const { call, engine } = await startWithFolder({ rdbcompression: 'no' });
  await call('DEBUG', 'POPULATE', 4000, 'key', 1000);
  const cancellation = new AbortController();
  let written = 0;
  const onProgress = (keys) => {
    written = keys;
  };
  const done = takeSnapshot(
    engine,
    { write: () => new Promise(() => {}) },
    { signal: cancellation.signal, onProgress },
  );
  await expect.poll(() => written, { interval: 2 }).toBeGreaterThan(1000);
  for (let turn = 0; turn < 200; turn++) await call('PING');
  expect(written).toBeLessThan(4000);
  cancellation.abort(new Error('enough'));
  await expect(done).rejects.toThrow('enough');
  expect(engine.keyspace.events.changing.active).toBe(false);
});
