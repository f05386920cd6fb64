import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Topology } from '../../src/cluster/topology.ts';
import { ConfigurationError, startCluster } from '../../src/index.ts';
import { runProgram, spawnProgram, temporaryFolder } from '../support/program.ts';
import { connectTo, eventually, otherShardThan, startTestCluster } from './support.ts';

const NODE_TIMEOUT = 15_000;

async function occupy(port) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
}

test('nodes stand on consecutive ports, primaries first, and describe each other', async () => {
  const { nodes, shards, clock } = await startTestCluster({ shards: 2 });
  const [a, b, a2, b2] = nodes;
  clock.freeze(1000);
  expect(nodes.map(({ port }) => port - a.port)).toEqual([0, 1, 2, 3]);
  const start = ({ id, port }) => `${id} 127.0.0.1:${port}@${port + 10_000}`;
  const lines = [
    `${start(a)} myself,master - 0 0 1 connected 0-8191`,
    `${start(a2)} slave ${a.id} 0 1000 1 connected`,
    `${start(b)} master - 0 1000 2 connected 8192-16383`,
    `${start(b2)} slave ${b.id} 0 1000 2 connected`,
  ];
  expect(await a.call('CLUSTER', 'NODES')).toBe(`${lines.join('\n')}\n`);
  expect(await a.call('CLUSTER', 'REPLICAS', b.id)).toEqual([lines[3]]);
  await expect(a.call('CLUSTER', 'REPLICAS', b2.id)).rejects.toThrow('not a master');
  expect(await b2.call('CLUSTER', 'MYSHARDID')).toBe(shards[1].id);
  const details = ({ id, port }, role) => [
    ...['id', id, 'port', port, 'ip', '127.0.0.1', 'endpoint', '127.0.0.1', 'role', role],
    ...['replication-offset', expect.any(Number), 'health', 'online'],
  ];
  expect((await a.call('CLUSTER', 'SHARDS'))[1]).toEqual([
    ...['slots', [8192, 16383], 'nodes', [details(b, 'master'), details(b2, 'replica')]],
  ]);
  expect(await a2.call('HELLO')).toEqual(expect.arrayContaining(['cluster', 'replica']));
  await expect(a.call('CLUSTER', 'FORGET', b.id)).rejects.toThrow('not available in a local cluster');
});

test('nodes are named as the announce parameters say', async () => {
  const options = { clusterAnnounceHostname: 'cache.test', clusterPreferredEndpointType: 'hostname' };
  const [a, b] = (await startTestCluster({ shards: 2, replicas: 0, ...options })).nodes;
  await expect(a.call('GET', 'a')).rejects.toThrow(`MOVED 15495 cache.test:${b.port}`);
  expect((await a.call('CLUSTER', 'SLOTS'))[1][2]).toEqual(['cache.test', b.port, b.id, ['ip', '127.0.0.1']]);
  await a.call('CONFIG', 'SET', 'cluster-preferred-endpoint-type', 'unknown-endpoint');
  await expect(a.call('GET', 'a')).rejects.toThrow(`MOVED 15495 :${b.port}`);
});

test('a stopped primary is replaced after the node timeout, and comes back as a replica', async () => {
  const cluster = await startTestCluster({ seed: 1 });
  const shard = cluster.shardOf('b');
  const [primary, replica] = [shard.primary, shard.replicas[0]];
  cluster.clock.freeze();
  await primary.call('SET', 'b', 1);
  await cluster.replicated();
  await primary.stop();
  cluster.clock.advance(NODE_TIMEOUT - 1);
  await expect(replica.call('GET', 'b')).rejects.toThrow(`MOVED 3300 127.0.0.1:${primary.port}`);
  await expect(replica.call('CLUSTER', 'FAILOVER')).rejects.toThrow('please use CLUSTER FAILOVER FORCE');
  cluster.clock.advance(1);
  await eventually(() => replica.role).toBe('primary');
  expect(await replica.call('INCR', 'b')).toBe(2);
  expect(await replica.call('CLUSTER', 'NODES')).toMatch(new RegExp(`${primary.id} \\S+ slave,fail .* disconnected`));
  await primary.restart();
  await primary.call('READONLY');
  expect([primary.role, await primary.call('GET', 'b')]).toEqual(['replica', '2']);
});

test('replicas follow a primary that restarts without its data, even with a seed', async () => {
  const cluster = await startTestCluster({ shards: 1, seed: 1 });
  const [primary, replica] = cluster.nodes;
  await primary.call('SET', 'old', 1);
  await primary.restart();
  expect(await replica.call('KEYS', '*')).toEqual(['old']);
  await replica.stop();
  await primary.restart({ keepData: false });
  await primary.call('SET', 'new', 1);
  await replica.restart();
  expect(await replica.call('KEYS', '*')).toEqual(['new']);
});

test('without a replica the cluster is down until the node returns, unless it needs no full coverage', async () => {
  const { nodes, shards, clock } = await startTestCluster({ replicas: 0 });
  await nodes[2].stop();
  await expect(shards[2].failover()).rejects.toThrow('has no running replica');
  await expect(nodes[2].call('PING')).rejects.toThrow('stopped');
  clock.advance(NODE_TIMEOUT);
  await expect(nodes[0].call('GET', 'b')).rejects.toThrow('CLUSTERDOWN');
  expect(await nodes[0].call('CLUSTER', 'INFO')).toMatch(/state:fail.*slots_ok:10923.*slots_fail:5461/s);
  await nodes[1].call('CONFIG', 'SET', 'cluster-require-full-coverage', 'no');
  expect(await nodes[1].call('GET', 'c')).toBe(null);
  await nodes[2].restart();
  expect(await nodes[0].call('GET', 'b')).toBe(null);
});

test('a failover waits for a replica that lags', async () => {
  const cluster = await startTestCluster({ shards: 1, replicas: 2 });
  const [primary, other, heir] = cluster.nodes;
  const value = 'x'.repeat(100_000);
  await Promise.all(Array.from({ length: 50 }, (_, key) => primary.call('SET', key, value)));
  await cluster.shards[0].failover(heir);
  expect(await heir.call('DBSIZE')).toBe(50);
  expect((await other.call('ROLE')).slice(0, 4)).toEqual(['slave', '127.0.0.1', heir.port, 'connected']);
});

test('a move takes every type of key with its deadline, and the replicas follow', async () => {
  const cluster = await startTestCluster({ shards: 2 });
  const [a, b, a2, b2] = cluster.nodes;
  cluster.clock.freeze();
  for (let i = 0; i < 250; i++) await a.call('SET', `{b}${i}`, i, 'PX', 1000 + i);
  for (const [name, ...args] of [
    ['RPUSH', 1],
    ['SADD', 1],
    ['ZADD', 1, 1],
    ['HSET', 1, 1],
    ['XADD', '*', 1, 1],
  ])
    await a.call(name, Buffer.from(`{f}\xff${name}`, 'latin1'), ...args);
  await a.call('SET', '{f}kept', 1);
  const before = await a.call('KEYS', '*');
  await cluster.moveSlots([3168, { first: 3000, last: 4000 }], b.shard);
  await cluster.replicated();
  expect(await Promise.all([a, a2, b, b2].map((node) => node.call('DBSIZE')))).toEqual([0, 0, 256, 256]);
  expect((await b.call('KEYS', '*')).sort()).toEqual(before.sort());
  expect(await b.call('PTTL', '{b}249')).toBe(1249);
  expect(await b.call('PTTL', '{f}kept')).toBe(-1);
  expect(a.shard.slots).toEqual([
    { first: 0, last: 2999 },
    { first: 4001, last: 8191 },
  ]);
});

test('a move that fails loses nothing, and goes on after a failover', async () => {
  const cluster = await startTestCluster({ shards: 2 });
  const [a, b, , b2] = cluster.nodes;
  await a.call('MSET', '{b}1', 1, '{b}2', 2);
  await b.call('CONFIG', 'SET', 'max-keys', 1, 'maxmemory-policy', 'noeviction');
  const move = await cluster.beginMove(3300, b.shard);
  await expect(move.moveKeys('f')).rejects.toThrow('slot 3168');
  await expect(move.finish()).rejects.toThrow('stays where it is: OOM');
  expect(await a.call('CLUSTER', 'NODES')).toContain(`[3300->-${b.id}]`);
  await expect(cluster.moveSlots(3300, await cluster.addShard({ replicas: 0 }))).rejects.toThrow('another shard');
  await cluster.replicated();
  await b.stop();
  await expect(move.finish()).rejects.toThrow(`port ${b.port} is stopped`);
  await b.shard.failover();
  await move.finish();
  expect(await b2.call('MGET', '{b}1', '{b}2')).toEqual(['1', '2']);
});

test('all nodes share the clock, the faults and the record, which spare their links', async () => {
  const cluster = await startTestCluster({ requirepass: 'secret' });
  const { primary, replicas } = cluster.shardOf('a');
  await primary.call('SET', 'a', 1, 'EX', 60);
  cluster.faults.add({ error: 'ERR struck' });
  await replicas[0].restart();
  cluster.clock.advance(61_000);
  await cluster.replicated();
  expect(await replicas[0].call('DBSIZE')).toBe(0);
  for (const node of cluster.nodes) expect(await (await connectTo(node)).call('PING')).toEqual({ error: 'ERR struck' });
  expect(cluster.commands.list()).toEqual(Array(6).fill(['PING']));
});

test('reset empties and starts every node, and keeps roles and slots', async () => {
  const cluster = await startTestCluster();
  const shard = cluster.shardOf('b');
  await shard.failover();
  const { primary } = shard;
  await primary.call('SET', 'b', 1);
  await primary.call('CONFIG', 'SET', 'hz', 20);
  await cluster.beginMove(3300, otherShardThan(cluster, shard));
  await cluster.nodes[1].stop();
  await cluster.reset();
  expect(await Promise.all(cluster.nodes.map((node) => node.call('DBSIZE')))).toEqual([0, 0, 0, 0, 0, 0]);
  expect(await primary.call('CONFIG', 'GET', 'hz')).toEqual(['hz', '10']);
  expect(await primary.call('SET', 'b', 2)).toBe('OK');
  await cluster.replicated();
  expect(await shard.replicas[0].call('DBSIZE')).toBe(1);
});

test('each node has files of its own', async () => {
  const dir = temporaryFolder();
  const { nodes } = await startTestCluster({ shards: 2, replicas: 0, dir });
  await nodes[0].call('SET', 'b', 'saved');
  for (const node of nodes) await node.call('SAVE');
  expect(readdirSync(dir).sort()).toEqual(nodes.map(({ port }) => `dump-${port}.rdb`));
  await nodes[0].restart({ keepData: false });
  expect(await nodes[0].call('GET', 'b')).toBe('saved');
});

test('the first port opens last, when the cluster is up', async () => {
  const opened = [];
  const log = (line) => opened.push(...(/port=(\d+)/.exec(line)?.slice(1).map(Number) ?? []));
  const { nodes } = await startTestCluster({ shards: 2, replicas: 1, log });
  const [first, ...others] = nodes.map(({ port }) => port);
  expect(opened.slice(-4)).toEqual([...others, first]);
});

test('every slot has its owner by the time the first port opens', async () => {
  const rangeCounts = [];
  const assign = vi.spyOn(Topology.prototype, 'assign');
  onTestFinished(() => assign.mockRestore());
  const log = (line) => /port=\d+/.test(line) && rangeCounts.push(assign.mock.contexts.at(-1)?.ranges().length);
  await startTestCluster({ shards: 3, replicas: 0, log });
  expect(rangeCounts.at(-1)).toBe(3);
});

test('no replica connects to a first port that another program holds', async () => {
  const first = await startCluster({ shards: 1, replicas: 1 });
  const { port } = first.nodes[0];
  await first.stop();
  const lines = [];
  await occupy(port);
  const log = (line) => lines.push(line);
  await expect(startCluster({ port, shards: 1, replicas: 1, log })).rejects.toThrow(`127.0.0.1:${port}`);
  expect(lines.join('\n')).toContain(`port=${port + 1}`);
  expect(lines.join('\n')).not.toContain('Following the primary');
  await occupy(port + 1);
});

test('a taken port fails the start, and leaves nothing open', async () => {
  const first = await startCluster();
  const { port } = first.nodes[0];
  await first.stop();
  await expect(first.addShard()).rejects.toThrow('the cluster has stopped');
  await occupy(port + 2);
  await expect(startCluster({ port })).rejects.toThrow(`127.0.0.1:${port + 2}`);
  const smaller = await startTestCluster({ port, shards: 2, replicas: 0 });
  await expect(smaller.addShard()).rejects.toThrow(`127.0.0.1:${port + 2}`);
  expect(await smaller.nodes[0].call('CLUSTER', 'INFO')).toContain('cluster_known_nodes:2');
});

test.each([
  [{ shards: 0 }, 'shards must be'],
  [{ replicas: 1.5 }, 'replicas must be'],
  [{ shards: 51, replicas: 1 }, 'at most 100 nodes'],
  [{ port: 65534 }, 'port must be'],
  [{ databases: 2 }, 'databases cannot be set'],
  [{ maxmemory: 'much' }, 'maxmemory'],
  [{ shard: 3 }, 'unknown option shard'],
])('%o is refused', async (options, message) => {
  await expect(startCluster(options)).rejects.toThrow(message);
});

test('bad slots, keys and shards are refused', async () => {
  const cluster = await startTestCluster({ replicas: 0 });
  const [shard] = cluster.shards;
  for (const slots of [16384, '1', { first: 2, last: 1 }, [null]])
    await expect(cluster.moveSlots(slots, shard)).rejects.toThrow(ConfigurationError);
  await expect(cluster.moveSlots(1, 1)).rejects.toThrow("one of this cluster's shards");
  await expect(shard.failover(cluster.nodes[1])).rejects.toThrow("one of this shard's nodes");
  expect(() => cluster.slotOf(1)).toThrow(ConfigurationError);
});

test('respite cluster serves until a signal, and replaces a primary that is shut down', async () => {
  const flags = ['--shards', 2, '--replicas', 1, '--port', 0, '--cluster-node-timeout', 1];
  const { child, output, exited, dir } = spawnProgram(['cluster', ...flags]);
  await eventually(() => output.stdout).toContain('Cluster ready');
  const port = Number(/Slots 0-8191: primary 127.0.0.1:(\d+)/.exec(output.stdout)[1]);
  const [primary, replica] = [await connectTo({ port }), await connectTo({ port: port + 2 })];
  expect(await primary.call('SET', 'b', 1)).toBe('OK');
  expect(await primary.call('WAIT', 1, 0)).toBe(1);
  await primary.call('SHUTDOWN');
  await eventually(() => replica.call('INCR', 'b')).toBe(2);
  child.kill('SIGTERM');
  expect(await exited).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(dir)).toEqual([]);
});

test('respite cluster names a bad flag', async () => {
  expect(await runProgram(['cluster', '--shards', 0])).toMatchObject({
    status: 1,
    stderr: 'respite: shards must be an integer from 1 to 100, not 0\n',
  });
});
