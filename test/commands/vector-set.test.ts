import { createClient } from 'redis';
import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Graph } from '../../src/types/vector-set/graph.ts';
import { startTestServer } from '../support/test-server.ts';
import { times } from '../types/shapes.ts';

// compat/cases/vector-sets.cases has what can be compared with Redis.

/** Written by Redis 8.8: two elements, one with attributes, reduced from three dimensions to two. */
const PAYLOAD = Buffer.from(
  '0781bde72da2bb1eb400020202020250010203020305183acd133f3acd133f3acd133f3acd133f3acd13bf3acd133f050162050005022a7f' +
    '0207020202800100000002010220020102813ecf380a0000000002813f72dce94069b1e705016105077b226e223a317d05027f2a02070201' +
    '02800100000002010220020202813ecf380a0000000002813f72dce84069b1e9000e00be69b96fb909eb04',
  'hex',
);

test.each([2, 3])('node-redis works in RESP%i', async (RESP) => {
  const { port } = await startTestServer();
  const client = await createClient({ url: `redis://127.0.0.1:${port}`, RESP }).connect();
  onTestFinished(() => client.destroy());
  expect(await client.vAdd('k', [1, 0], 'east', { QUANT: 'NOQUANT', SETATTR: { n: 1 } })).toBe(true);
  await client.vAdd('k', [0, 2], 'north', { QUANT: 'NOQUANT' });
  expect(await client.vSimWithScores('k', [1, 0])).toEqual({ east: 1, north: 0.5 });
  expect(await client.vSim('k', 'north', { FILTER: '.n == 1' })).toEqual(['east']);
  expect(await client.vEmb('k', 'north')).toEqual([0, 2]);
  expect(await client.vGetAttr('k', 'east')).toEqual({ n: 1 });
  expect(await client.vLinks('k', 'east')).toEqual([['north']]);
  expect(await client.vInfo('k')).toMatchObject({ 'quant-type': 'f32', 'vector-dim': 2, size: 2 });
  expect(await client.vRem('k', 'east')).toBe(true);
  expect(await client.vCard('k')).toBe(1);
});

test("Redis's payload is searched with Redis's scores", async () => {
  const { call } = await startTestServer();
  await call('RESTORE', 'k', 0, PAYLOAD.toString('latin1'));
  expect(await call('VSIM', 'k', 'VALUES', 3, 1, 2, 2, 'WITHSCORES', 'WITHATTRIBS')).toEqual([
    ...['a', '0.9954103231430054', '{"n":1}'],
    ...['b', '0.7453836798667908', null],
  ]);
});

test('a damaged payload is refused and changes nothing, or gives a set that works', async () => {
  const { call, logLines } = await startTestServer({ 'enable-debug-command': 'yes' });
  await call('DEBUG', 'SET-SKIP-CHECKSUM-VALIDATION', 1);
  const random = new Random(16);
  const outcomes = new Set();
  for (let round = 0; round < 300; round++) {
    const damaged = Buffer.from(PAYLOAD);
    damaged[10 + random.below(damaged.length - 20)] = random.below(256);
    await call('SET', 'k', 'before');
    const { error } = await call('RESTORE', 'k', 0, damaged.toString('latin1'), 'REPLACE');
    outcomes.add(error?.slice(0, 19));
    if (error) expect(await call('GET', 'k')).toBe('before');
    else {
      expect(await call('RESTORE', 'k', 0, await call('DUMP', 'k'), 'REPLACE')).toBe('OK');
      expect(await call('VSIM', 'k', 'VALUES', 2, 1, 1)).toHaveLength(2);
    }
  }
  expect(outcomes, logLines.join('\n')).toEqual(new Set([undefined, 'ERR Bad data format']));
});

test('any filter over any attributes gives a list or a syntax error', async () => {
  const { call } = await startTestServer();
  const random = new Random(16);
  const join = (parts, most) => times(1 + random.below(most), () => parts[random.below(parts.length)]).join('');
  await call('VADD', 'k', 'VALUES', 1, 1, 'a');
  for (let round = 0; round < 300; round++) {
    await call('VSETATTR', 'k', 'a', `{"b":${join([...'{}[]",:\\1-', 'null', ',"a":', ',"a":1'], 6)}`);
    const filter = join([...'()[],"\\-1 \0', '.a', '.a', '.b', 'in', 'not', '==', 'null'], 5);
    const reply = await call('VSIM', 'k', 'ELE', 'a', 'FILTER', filter);
    if (!Array.isArray(reply)) expect(reply.error, filter).toMatch(/^ERR syntax error in FILTER/);
  }
});

test('sizes are bounded, and a refused VADD leaves no key', async () => {
  const { call } = await startTestServer({ maxmemory: '8mb' });
  const reduce = (from, to) => call('VADD', 'k', 'REDUCE', to, 'FP32', '\0\0\0@'.repeat(from), 'a');
  expect((await reduce(65_536, 257)).error).toMatch(/at most 16777216/);
  expect((await reduce(4096, 1024)).error).toMatch(/^OOM/);
  expect((await reduce(65_537, 1)).error).toBe('ERR invalid vector specification');
  expect((await call('VADD', 'k', 'VALUES', 1, 1, 'a', 'SETATTR', 'x'.repeat(2 ** 20 + 1))).error).toMatch(/at most/);
  expect(await call('EXISTS', 'k')).toBe(0);
  await call('VADD', 'k', 'VALUES', 1, 1, 'a', 'SETATTR', `{"a":${'['.repeat(100_000)}`);
  const search = (filter) => call('VSIM', 'k', 'ELE', 'a', 'FILTER', filter);
  expect(await search('.a')).toEqual([]);
  expect(await search(`${'('.repeat(30_000)}1${')'.repeat(30_000)}`)).toEqual(['a']);
  expect((await search(' '.repeat(65_537))).error).toMatch(/at most 65536/);
  expect((await call('VRANDMEMBER', 'k', '-9223372036854775808')).error).toMatch(/out of range/);
});

test('VSIM, VLINKS and VRANGE pick the first few of many', async () => {
  const { call } = await startTestServer();
  const name = (step) => String(step).padStart(2, '0');
  const steps = times(60, (n) => (n * 37) % 60);
  for (const step of steps) {
    await call('VADD', 'k', 'VALUES', 2, Math.cos(step / 20), Math.sin(step / 20), name(step), 'NOQUANT', 'M', 4);
  }
  expect(await call('VSIM', 'k', 'VALUES', 2, 1, 0)).toEqual(times(10, name));
  for (const step of [7, 8]) await call('VSETATTR', 'k', name(step), '{"a":1}');
  const filtered = (...options) => call('VSIM', 'k', 'ELE', '00', 'FILTER', '.a', 'FILTER-EF', ...options);
  expect([await filtered(1), await filtered(2), await filtered(1, 'TRUTH')]).toEqual([
    ['07'],
    ['07', '08'],
    ['07', '08'],
  ]);
  expect(await call('VLINKS', 'k', '00')).toEqual([[1, 2, 3, 4].map(name)]);
  expect(await call('VRANGE', 'k', '(20', '+', 3)).toEqual([21, 22, 23].map(name));
});

test.each([
  { size: 1, links: 16, spread: 1 },
  { size: 2, links: 16, spread: 1 },
  { size: 300, links: 4, spread: 1 },
  { size: 300, links: 16, spread: 0 },
])('every layer of a graph is connected, with mutual links within their limit: %o', ({ size, links, spread }) => {
  const random = new Random(1);
  const graph = new Graph(size, 70, links, () => new Float32Array(70).map(() => (random.fraction() - 0.5) * spread));
  const all = times(size, (node) => graph.linksOf(node));
  for (let level = 0; level < all[0].length; level++) {
    const reached = new Set([0]);
    for (const node of reached) {
      const { nodes, capacity } = all[node][level];
      expect(new Set([node, ...nodes]).size).toBe(nodes.length + 1);
      expect(nodes.length).toBeLessThanOrEqual(capacity);
      expect(nodes.every((other) => all[other][level].nodes.includes(node))).toBe(true);
      for (const other of nodes) reached.add(other);
    }
    expect(reached.size).toBe(all.filter((layers) => layers.length > level).length);
  }
});
