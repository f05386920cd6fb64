import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MemoryServer } from '../../src/embedded/memory-server.ts';
import { startCluster, startServer } from '../../src/index.ts';
import { MemoryClientSocket } from '../../src/server/memory-socket.ts';
import { TestClient } from '../support/test-client.ts';

const HOUR = 3_600_000;
const FAILED = { error: 'ERR struck' };
const CLOSED = { closed: true };
const CONTROLLED = { enableControlCommand: 'yes' };

async function connectTo({ port }) {
  const client = await TestClient.connect(port);
  onTestFinished(() => client.socket.destroy());
  return client;
}

async function overSockets(options) {
  const server = await startServer({ ...CONTROLLED, ...options });
  onTestFinished(() => server.stop());
  return { server, connect: () => connectTo(server) };
}

async function inMemory(options) {
  const memory = new MemoryServer({ url: '', host: 'localhost', port: 6379 }, { ...CONTROLLED, ...options });
  onTestFinished(() => memory.view.stop());
  const connect = async () => {
    const socket = new MemoryClientSocket(50_000, 6379);
    await memory.connect(socket);
    return new TestClient(socket);
  };
  return { server: memory.view, connect };
}

/** Resolves once the server has read all that the client has sent. */
async function untilRead(server, client, ...requests) {
  const bytesRead = async () => Number(/total_net_input_bytes:(\d+)/.exec(await server.call('INFO', 'stats'))[1]);
  const before = await bytesRead();
  const text = requests.map((request) => `${request}\r\n`).join('');
  client.socket.write(text);
  await expect.poll(bytesRead, { interval: 2, timeout: 10_000 }).toBe(before + text.length);
}

/** The numbers of the calls that got an error. */
async function struckAmong(client, count, ...words) {
  const replies = await Promise.all(Array.from({ length: count }, () => client.call(...words)));
  return replies.flatMap((reply, index) => (reply?.error ? [index + 1] : []));
}

describe.each([
  ['over sockets', overSockets],
  ['in memory', inMemory],
])('%s', (_, start) => {
  test('a partition loses requests and messages, and healing closes only those connections', async () => {
    const { server, connect } = await start();
    const [writer, subscriber, idle] = [await connect(), await connect(), await connect()];
    await subscriber.call('SUBSCRIBE', 'news');
    const heal = server.faults.partition();
    const late = await connect();
    await untilRead(server, writer, 'SET a 1', 'SET b 1');
    await server.call('PUBLISH', 'news', 'lost');
    await untilRead(server, late, 'NOSUCHCOMMAND');
    // A round trip of its own gives the held output every chance to leave.
    expect(await idle.call('RESPITE', 'UNFREEZE')).toBe('OK');
    heal();
    expect(await Promise.all([writer.read(), subscriber.read(), late.read()])).toEqual([CLOSED, CLOSED, CLOSED]);
    expect(await idle.call('DBSIZE')).toBe(0);
    expect(server.commands.list('SET')).toEqual([]);
  });

  test('a pause holds requests and messages, which then go on in order and meet the other faults', async () => {
    const { server, connect } = await start();
    const [writer, subscriber, control] = [await connect(), await connect(), await connect()];
    await subscriber.call('SUBSCRIBE', 'news');
    expect(await control.call('RESPITE', 'PAUSE')).toBe('OK');
    await untilRead(server, writer, 'GET n', 'INCR n', 'INCR n');
    await server.call('PUBLISH', 'news', 'late');
    await control.call('RESPITE', 'FAULT', 'ERROR', 'ERR struck', 'COMMAND', 'GET');
    expect([await server.call('DBSIZE'), writer.replies, subscriber.replies]).toEqual([0, [], []]);
    expect(await control.call('RESPITE', 'HEAL')).toBe('OK');
    expect([await writer.read(), await writer.read(), await writer.read()]).toEqual([FAILED, 1, 2]);
    expect(await subscriber.read()).toEqual(['message', 'news', 'late']);
    expect(server.commands.list('INCR')).toHaveLength(2);
  });

  test('outages overlap, and one with FOR ends by itself', async () => {
    const { server, connect } = await start();
    const client = await connect();
    const [first, second] = [server.faults.pause(), server.faults.pause()];
    await untilRead(server, client, 'INCR n');
    first();
    first();
    expect(await server.call('DBSIZE')).toBe(0);
    second();
    expect(await client.read()).toBe(1);
    expect(await Promise.all([client.call('RESPITE', 'PAUSE', 'FOR', 20), client.call('INCR', 'n')])).toEqual([
      'OK',
      2,
    ]);
  });

  test('dropping closes every connection but the one that asks', async () => {
    const { server, connect } = await start();
    const [other, control] = [await connect(), await connect()];
    await other.call('PING');
    expect(await control.call('RESPITE', 'DROPCONNECTIONS')).toBe('OK');
    await other.closed;
    server.faults.dropConnections();
    await control.closed;
    expect(await (await connect()).call('PING')).toBe('PONG');
  });

  test('clear() runs what a delay holds', async () => {
    const { server, connect } = await start();
    const client = await connect();
    server.faults.add({ command: 'INCR', delayMs: HOUR });
    await untilRead(server, client, 'INCR n', 'INCR n');
    server.faults.clear();
    expect([await client.read(), await client.read()]).toEqual([1, 2]);
    server.faults.add({ command: 'INCR', delayMs: HOUR });
    await untilRead(server, client, 'INCR n');
    expect(await (await connect()).call('RESPITE', 'CLEARFAULTS')).toBe('OK');
    expect(await client.read()).toBe(3);
  });

  test.each([
    ['a delay', (faults) => faults.add({ delayMs: HOUR })],
    ['a pause', (faults) => faults.pause()],
    ['a partition', (faults) => faults.partition()],
    ['a blocking command', () => {}],
  ])('nothing behind %s outlasts reset()', async (_, begin) => {
    const { server, connect } = await start();
    const client = await connect();
    begin(server.faults);
    await untilRead(server, client, 'BLPOP q 0', 'SET a 1', 'WAIT 1 0', 'SET b 1');
    const called = server.call('BLPOP', 'q', 0);
    await server.reset();
    const replies = [await client.read(), await client.read(), await client.read(), await client.read()];
    expect([await called, ...replies]).toEqual([null, null, 'OK', 0, 'OK']);
    expect(server.commands.list()).toEqual([]);
    expect(await client.call('DBSIZE')).toBe(0);
  });
});

test('a command whose delay ends during a pause waits on, and is struck only once', async () => {
  const { server, connect } = await overSockets();
  const client = await connect();
  server.faults.add({ delayMs: 20 });
  const resumeFirst = server.faults.pause();
  await untilRead(server, client, 'INCR n');
  resumeFirst();
  const resume = server.faults.pause();
  await setTimeout(40);
  expect(await server.call('DBSIZE')).toBe(0);
  resume();
  expect([await server.call('GET', 'n'), await client.read()]).toEqual(['1', 1]);
  expect(server.commands.list('INCR')).toHaveLength(1);
});

test('nth counts the matching calls of a list of commands, also those that another fault strikes', async () => {
  const { server, connect } = await overSockets();
  const client = await connect();
  server.faults.add({ command: ['get', 'CLIENT ID'], nth: 2, ...FAILED });
  await client.call('RESPITE', 'FAULT', 'ERROR', 'ERR x', 'COMMANDS', 2, 'ECHO', 'GET', 'NTH', 4, 'TIMES', 2);
  expect(await struckAmong(client, 3, 'PING')).toEqual([]);
  expect(await struckAmong(client, 1, 'CLIENT', 'ID')).toEqual([]);
  expect(await struckAmong(client, 8, 'GET', 'k')).toEqual([1, 4, 5]);
});

test('a probability strikes its share of calls, and the same ones for the same seed', async () => {
  const { server, connect } = await overSockets();
  const client = await connect();
  const struckWith = async (add) => {
    await server.reset();
    await add();
    return struckAmong(client, 1000, 'PING');
  };
  const api = (fields) => struckWith(() => server.faults.add({ probability: 0.25, ...FAILED, ...fields }));
  const struck = await api({ seed: 7 });
  // Four standard deviations of the binomial distribution.
  expect(Math.abs(struck.length - 250)).toBeLessThan(55);
  const words = ['RESPITE', 'FAULT', 'ERROR', 'ERR x', 'PROBABILITY', 0.25, 'SEED', 7];
  expect(await struckWith(() => client.call(...words))).toEqual(struck);
  expect(await api({ seed: 8 })).not.toEqual(struck);
  expect(await api()).toEqual(await api());
  expect(await api({ probability: 0 })).toEqual([]);
  expect(await api({ times: 3 })).toHaveLength(3);
});

test.each([
  [{ command: [] }, /^command must be/],
  [{ command: ['GET', 'GTE'] }, /^command must be .*GTE/],
  [{ nth: 0 }, /^nth must be/],
  [{ probability: 30 }, /^probability must be a number from 0 to 1/],
  [{ probability: Number.NaN }, /^probability must be/],
  [{ seed: 1 }, /^seed needs a probability/],
])('the fault %j is refused', async (fields, message) => {
  const { server } = await overSockets();
  expect(() => server.faults.add({ ...FAILED, ...fields })).toThrow(message);
});

test.each([
  ['FAULT DROP COMMANDS 2 GET', /syntax error/],
  ['FAULT DROP COMMANDS 2 GET GTE', /no command 'GTE'/],
  ['FAULT DROP PROBABILITY 2', /from 0 to 1/],
  ['FAULT DROP SEED 1', /needs PROBABILITY/],
  ['PARTITION NODE 7000', /only to a cluster/],
  ['PAUSE 100', /syntax error/],
])('RESPITE %s is refused, and adds nothing', async (request, message) => {
  const client = await (await overSockets()).connect();
  expect((await client.call('RESPITE', ...request.split(' '))).error).toMatch(message);
  expect(await client.call('GET', 'k')).toBeNull();
});

test('faults strike one node of a cluster, through its restart, and leave replication alone', async () => {
  const cluster = await startCluster({ shards: 2, replicas: 1, ...CONTROLLED });
  onTestFinished(() => cluster.stop());
  const [node, neighbour] = [cluster.shardOf('a').primary, cluster.shardOf('b').primary];
  const other = await connectTo(neighbour);
  node.faults.add({ command: 'ECHO', ...FAILED });
  await node.restart();
  const client = await connectTo(node);
  neighbour.faults.clear();
  expect([await client.call('ECHO', 'x'), await other.call('ECHO', 'x')]).toEqual([FAILED, 'x']);

  expect((await other.call('RESPITE', 'PAUSE', 'NODE', 1)).error).toMatch(/no node has/);
  expect(await other.call('RESPITE', 'PARTITION', 'NODE', node.port)).toBe('OK');
  await node.call('SET', 'a', 'replicated');
  await cluster.replicated();
  await untilRead(node, client, 'SET a lost');
  expect(await other.call('PING')).toBe('PONG');
  expect(await other.call('RESPITE', 'HEAL', 'NODE', node.id)).toBe('OK');
  expect([await client.read(), await node.call('GET', 'a')]).toEqual([CLOSED, 'replicated']);

  const next = await connectTo(node);
  node.faults.pause();
  await untilRead(node, next, 'ECHO x');
  cluster.faults.clear();
  expect(await next.read()).toBe('x');
  node.faults.dropConnections();
  await next.closed;
  expect(await other.call('PING')).toBe('PONG');
  expect(await node.call('INFO', 'replication')).toContain('connected_slaves:1');
});
