import { expect, test } from 'vitest';
import { Cache } from '../../src/cache/cache.ts';
import { ConfigurationError, NodeUnreachableError } from '../../src/ring/index.ts';
import { createRing, keysOf, startNode, startNodes, statuses, until } from './nodes.ts';

const KEYS = keysOf(300);
const fill = (ring) => Promise.all(KEYS.map((key) => ring.set(key, key)));
const readAll = (ring) => Promise.all(KEYS.map((key) => ring.get(key)));
const countCopies = async (nodes) =>
  (await Promise.all(nodes.map((node) => node.call('DBSIZE')))).reduce((sum, size) => sum + size);
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test('no key is lost when all nodes go silent while one is added', async () => {
  const nodes = await startNodes(4);
  const ring = createRing(nodes.slice(0, 3), { replicationFactor: 2, timeoutMs: 400 });
  await fill(ring);
  const added = ring.addNode(nodes[3].url);
  await nodes[0].receives('scan');
  for (const node of nodes) node.stall();
  await added;
  await until(() => statuses(ring)).toEqual(['down', 'down', 'down', 'down']);
  for (const node of nodes) node.mend();
  await until(() => statuses(ring)).toEqual(['up', 'up', 'up', 'up']);
  expect(await readAll(ring)).toEqual(KEYS);
  await ring.settled();
  expect([await readAll(ring), await countCopies(nodes)]).toEqual([KEYS, KEYS.length * 2]);
});

test('a node that is down when it is removed hands over its only copies once it is back', async () => {
  const [leaving, staying] = await startNodes(2);
  const ring = createRing([leaving, staying]);
  await fill(ring);
  leaving.cut();
  await ring.removeNode(leaving.url);
  leaving.mend();
  await ring.settled();
  expect([await readAll(ring), await countCopies([leaving])]).toEqual([KEYS, 0]);
});

test('keys stay where they are until their new node has room', async () => {
  const [old, full] = [await startNode(), await startNode({ maxmemory: 1 })];
  const ring = createRing([old]);
  await fill(ring);
  await ring.addNode(full.url);
  expect(await readAll(ring)).toEqual(KEYS);
  await full.call('CONFIG', 'SET', 'maxmemory', '0');
  await ring.settled();
  expect([await readAll(ring), await countCopies([old, full])]).toEqual([KEYS, KEYS.length]);
  expect(await countCopies([full])).toBeGreaterThan(0);
});

test('a pause of the caller marks no node down, whether it is connected yet or not', async () => {
  const ring = createRing(await startNodes(2), { replicationFactor: 2, minWrites: 2, timeoutMs: 400 });
  for (const value of [1, 2]) {
    const write = ring.set('k', value);
    await null;
    block(600);
    await write;
  }
  expect([await ring.get('k'), ring.topology().version]).toEqual([2, 1]);
});

test('a burst that takes longer than the timeout marks no node down', async () => {
  const ring = createRing([await startNode()], { timeoutMs: 200 });
  await ring.set('k', 0);
  const writes = keysOf(5000).map((key, index) => {
    if (index % 500 === 0) block(30);
    return ring.set(key, index);
  });
  await Promise.all(writes);
  expect(ring.topology().version).toBe(1);
});

test('a silent connection is replaced, and a write that it delivers late undoes nothing', async () => {
  const node = await startNode();
  const ring = createRing([node], { timeoutMs: 400 });
  await ring.set('k', 'first');
  node.stallConnections();
  await expect(ring.set('k', 'late')).rejects.toThrow(NodeUnreachableError);
  await until(() => statuses(ring)).toEqual(['up']);
  await ring.set('k', 'latest');
  // The server has only the test's connection and the ring's new one.
  expect(node.engine.clients.size).toBe(2);
  node.mend();
  await node.call('PING');
  expect(await ring.get('k')).toBe('latest');
});

test('a user who may not run CLIENT can still use a node', async () => {
  const node = await startNode();
  await node.call('ACL', 'SETUSER', 'app', 'on', '>secret', '~*', '+@all', '-client|kill');
  const ring = createRing([node.url.replace('//', '//app:secret@')], { timeoutMs: 400 });
  await ring.set('k', 1);
  node.stallConnections();
  await expect(ring.get('k')).rejects.toThrow(NodeUnreachableError);
  await until(() => statuses(ring)).toEqual(['up']);
  expect(await ring.get('k')).toBe(1);
});

test('a database that does not exist is an error, and database 0 is left alone', async () => {
  const node = await startNode();
  const ring = createRing([`${node.url}/99`]);
  const error = await ring.set('k', 1).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigurationError);
  expect(error.message).toMatch(/^cannot use database 99 of 127.0.0.1:\d+: ERR DB index is out of range$/);
  expect((await ring.stats()).nodes).toMatchObject([{ status: 'down', reason: error.message }]);
  await expect(createRing([new Cache()]).addNode(`${node.url}/99`)).rejects.toThrow(error.message);
  await createRing([`${node.url}/3`]).set('k', 1);
  expect(await node.call('DBSIZE')).toBe(0);
  await node.call('SELECT', '3');
  expect(await node.call('GET', 'k')).toBe('1');
});

test('a wrong password is named in the error', async () => {
  const node = await startNode({ requirepass: 'right' });
  await expect(createRing([node.url.replace('//', '//:wrong@')]).get('k')).rejects.toThrow('WRONGPASS');
});
