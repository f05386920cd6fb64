import { expect, test } from 'vitest';
import { connectTo, startTestCluster } from './support.ts';

/** The slot of the key `b`. */
const SLOT = 3300;

async function startNode(options) {
  const cluster = await startTestCluster({ shards: 2, replicas: 0, ...options });
  const client = await connectTo(cluster.shards[0].primary);
  const call = (...words) => client.call(...words);
  return { call, stats: (...words) => call('CLUSTER', 'SLOT-STATS', ...words) };
}

test("SLOT-STATS counts keys in the shard's own slots, by range or in order", async () => {
  const { call, stats } = await startNode();
  await call('MSET', 'b', 1, '{b}2', 2);
  const row = (slot, keys) => [slot, ['key-count', keys]];
  expect(await stats('SLOTSRANGE', SLOT, SLOT + 1)).toEqual([row(SLOT, 2), row(SLOT + 1, 0)]);
  expect(await stats('SLOTSRANGE', 8191, 16_383)).toEqual([row(8191, 0)]);
  expect(await stats('ORDERBY', 'KEY-COUNT', 'LIMIT', 2)).toEqual([row(SLOT, 2), row(0, 0)]);
  expect(await stats('ORDERBY', 'key-count', 'ASC', 'LIMIT', 2)).toEqual([row(0, 0), row(1, 0)]);
});

test('SLOT-STATS measures what is turned on, until RESETSTAT', async () => {
  const { call, stats } = await startNode();
  await call('CONFIG', 'SET', 'cluster-slot-stats-enabled', 'yes');
  await call('SET', 'b', 1);
  await call('GET', 'b');
  const [[slot, figures]] = await stats('ORDERBY', 'cpu-usec', 'LIMIT', 1);
  expect([slot, figures]).toEqual([
    SLOT,
    [
      ...['key-count', 1, 'memory-bytes', await call('MEMORY', 'USAGE', 'b'), 'cpu-usec', expect.any(Number)],
      ...['network-bytes-in', 47, 'network-bytes-out', 12],
    ],
  ]);
  await call('CONFIG', 'SET', 'cluster-slot-stats-enabled', 'cpu');
  await call('CONFIG', 'RESETSTAT');
  expect(await stats('SLOTSRANGE', SLOT, SLOT)).toEqual([[SLOT, ['key-count', 1, 'cpu-usec', 0]]]);
});

test('SLOT-STATS and HOTKEYS refuse in the words of Redis 8.8', async () => {
  const { call } = await startNode();
  const hotkeys = 'HOTKEYS START METRICS 1 CPU SLOTS';
  const refusals = {
    'CLUSTER SLOT-STATS SLOTSRANGE 5 1': 'Start slot number 5 is greater than end slot number 1',
    'CLUSTER SLOT-STATS SLOTSRANGE 1 16384': 'Invalid or out of range slot',
    'CLUSTER SLOT-STATS SLOTSRANGE 1': "unknown subcommand or wrong number of arguments for 'SLOT-STATS'",
    'CLUSTER SLOT-STATS ORDERBY cpu-usec': 'Unrecognized sort metric for ORDERBY.',
    'CLUSTER SLOT-STATS ORDERBY key-count LIMIT 0': 'Limit has to lie in between 1 and 16384',
    'CLUSTER SLOT-STATS ORDERBY key-count LIMIT': 'syntax error',
    'CLUSTER SLOT-STATS ORDERBY key-count ASC DESC': 'Multiple filters of the same type are disallowed.',
    [`${hotkeys} 0 1`]: 'SLOTS count must be between 1 and 16384',
    [`${hotkeys} 2 1`]: 'not enough slot numbers provided',
    [`${hotkeys} 2 1 1`]: 'duplicate slot number',
    [`${hotkeys} 1 16383`]: 'slot 16383 not handled by this node',
    [`${hotkeys} 1 1 SLOTS 1 2`]: 'SLOTS parameter already specified',
  };
  for (const [request, error] of Object.entries(refusals))
    expect((await call(...request.split(' '))).error).toContain(error);
});

test('HOTKEYS ranks only the slots that it was given', async () => {
  const { call } = await startNode();
  await call('HOTKEYS', 'START', 'METRICS', 1, 'NET', 'SLOTS', 4, SLOT, 1, 2, 7);
  await call('SET', 'b', 1);
  await call('SET', 'c', 1);
  const [report] = await call('HOTKEYS', 'GET');
  const field = (name) => report[report.indexOf(name) + 1];
  expect(field('selected-slots')).toEqual([[1, 2], [7], [SLOT]]);
  expect(field('by-net-bytes')).toEqual(['b', 32]);
  expect([field('net-bytes-all-commands-selected-slots'), field('net-bytes-all-commands-all-slots')]).toEqual([32, 64]);
});

test('the commands between nodes say what to use instead', async () => {
  const { call } = await startNode();
  for (const request of ['CLUSTER MIGRATION STATUS ALL', 'CLUSTER SYNCSLOTS CONF', 'TRIMSLOTS RANGES 1 0 1']) {
    expect((await call(...request.split(' '))).error).toContain('move slots through startCluster()');
  }
});
