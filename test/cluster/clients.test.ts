import { Queue, Worker } from 'bullmq';
import { Cluster } from 'ioredis';
import { Cluster as Cluster5 } from 'ioredis5';
import { createCluster } from 'redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually, otherShardThan, startTestCluster } from './support.ts';

const KEYS = ['a', 'b', 'c', '{b}1', '{b}2'];
const ignore = () => {};

function openIoredis(Client, { addresses }, options = {}) {
  const quickly = { retryDelayOnFailover: 10, retryDelayOnTryAgain: 10, maxRedirections: 1000 };
  const client = new Client(addresses, { ...quickly, ...options }).on('error', ignore);
  onTestFinished(() => client.disconnect());
  return client;
}

async function openNodeRedis({ url }) {
  const client = createCluster({ rootNodes: [{ url }] }).on('error', ignore);
  await client.connect();
  onTestFinished(() => client.destroy());
  return client;
}

/** Counts up each key without a pause while `change` runs, and a little beyond. No increment may be lost or doubled. */
async function expectCountsToSurvive(client, change) {
  const counts = await Promise.all(KEYS.map((key) => client.incr(key)));
  let roundsLeft = Infinity;
  const counting = (async () => {
    while (roundsLeft-- > 0) {
      const expected = counts.map((count, at) => (counts[at] = count + 1));
      expect(await Promise.all(KEYS.map((key) => client.incr(key)))).toEqual(expected);
    }
  })();
  await Promise.race([change(), counting]).finally(() => {
    roundsLeft = 3;
  });
  await counting;
}

const errorCount = async (node, code) =>
  Number(new RegExp(`errorstat_${code}:count=(\\d+)`).exec(await node.call('INFO', 'errorstats'))?.[1] ?? 0);

describe.each([
  ['ioredis', (cluster) => openIoredis(Cluster, cluster)],
  ['ioredis 5', (cluster) => openIoredis(Cluster5, cluster)],
  ['node-redis', openNodeRedis],
])('%s', (_, open) => {
  test('loses no write through a failover, there and back', async () => {
    const cluster = await startTestCluster();
    const shard = cluster.shardOf('b');
    const [first, second] = [shard.primary, shard.replicas[0]];
    const client = await open(cluster);
    await expectCountsToSurvive(client, () => shard.failover());
    expect([first.role, second.role]).toEqual(['replica', 'primary']);
    await expectCountsToSurvive(client, () => shard.failover());
    expect(await first.call('GET', 'b')).toBe(await client.get('b'));
  });

  test('follows ASK and MOVED to a new shard', async () => {
    const cluster = await startTestCluster();
    const source = cluster.shardOf('b');
    const client = await open(cluster);
    await expectCountsToSurvive(client, async () => {
      const added = await cluster.addShard();
      // node-redis follows ASK only to a node that CLUSTER SLOTS lists.
      await cluster.moveSlots(0, added);
      const move = await cluster.beginMove(source.slots, added);
      await move.moveKeys('b');
      await eventually(() => errorCount(source.primary, 'ASK')).toBeGreaterThan(1);
      await move.finish();
    });
    expect(await source.primary.call('DBSIZE')).toBe(0);
    expect(await cluster.shards[3].primary.call('GET', '{b}1')).toBe(await client.get('{b}1'));
  });
});

test('ioredis finds the new primary after the old one has stopped, and reads from replicas', async () => {
  const cluster = await startTestCluster({ clusterNodeTimeout: 20 });
  const client = openIoredis(Cluster, cluster);
  await client.set('b', 'kept');
  await cluster.replicated();
  const { primary, replicas } = cluster.shardOf('b');
  expect(await openIoredis(Cluster, cluster, { scaleReads: 'slave' }).get('b')).toBe('kept');
  expect(await replicas[0].call('INFO', 'commandstats')).toContain('cmdstat_get:calls=1,');
  await primary.stop();
  expect(await client.get('b')).toBe('kept');
});

test("node-redis's shard subscription follows its slot", async () => {
  const cluster = await startTestCluster();
  const client = await openNodeRedis(cluster);
  const heard = [];
  await client.sSubscribe('b', (message) => heard.push(message));
  await cluster.moveSlots(cluster.slotOf('b'), otherShardThan(cluster, cluster.shardOf('b')));
  await eventually(() => client.sPublish('b', 'moved')).toBe(1);
  await eventually(() => heard).toEqual(['moved']);
});

test('BullMQ runs each job once, through a failover and a slot move', async () => {
  const cluster = await startTestCluster();
  const connection = openIoredis(Cluster, cluster);
  const done = [];
  const queue = new Queue('{work}', { connection }).on('error', ignore);
  const work = async (job) => void done.push(job.data);
  const worker = new Worker('{work}', work, { connection, concurrency: 4, runRetryDelay: 20 }).on('error', ignore);
  onTestFinished(() => Promise.all([worker.close(true), queue.close()]));
  const changes = [
    () => worker.waitUntilReady(),
    () => cluster.shardOf('work').failover(),
    () => cluster.moveSlots(cluster.slotOf('work'), otherShardThan(cluster, cluster.shardOf('work'))),
    () => {},
  ];
  let added = 0;
  const addSome = async () => {
    for (let i = 0; i < 10; i++) await queue.add('job', added++);
  };
  for (const change of changes) {
    await Promise.all([addSome(), queue.count().then(change)]);
    await eventually(() => queue.getCompletedCount()).toBe(added);
  }
  expect(done.sort((a, b) => a - b)).toEqual([...Array(40).keys()]);
  expect(cluster.shardOf('work').slots).toContainEqual({ first: cluster.slotOf('work'), last: cluster.slotOf('work') });
});
