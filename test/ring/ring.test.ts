import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Cache } from '../../src/cache/cache.ts';
import { ConfigurationError, NodeUnreachableError, ReplicationError, Ring } from '../../src/ring/index.ts';
import { REAL_WORLD } from '../../src/ring/world.ts';
import { createRing, keysOf, startNode, startNodes, statuses, until } from './nodes.ts';

/** Workers that each write, delete and read keys of their own, and check every read, until `stop`. */
function startLoad(ring) {
  const model = new Map();
  const progress = { operations: 0 };
  let running = true;
  const work = async (worker) => {
    const random = new Random(worker);
    while (running) {
      const key = `${worker}:${random.below(40)}`;
      const dice = random.below(10);
      if (dice < 4) await ring.set(key, model.set(key, progress.operations).get(key));
      else if (dice < 5) expect(await ring.delete(key)).toBe(model.delete(key));
      else expect(await ring.get(key)).toBe(model.get(key));
      progress.operations++;
    }
  };
  const workers = Promise.all(Array.from({ length: 8 }, (_, worker) => work(worker)));
  return {
    model,
    async run(operations) {
      const goal = progress.operations + operations;
      await Promise.race([workers, until(() => progress.operations).toBeGreaterThan(goal)]);
    },
    async stop() {
      running = false;
      await workers;
      for (const [key, value] of model) expect(await ring.get(key)).toBe(value);
    },
  };
}

test('a ring of five loses no read and no key when a node dies under load', async () => {
  const nodes = await startNodes(5);
  const ring = createRing(nodes, { replicationFactor: 2 });
  const load = startLoad(ring);
  await load.run(800);
  await nodes[2].server.stop();
  await load.run(800);
  await load.stop();
  expect(statuses(ring)).toEqual(['up', 'up', 'down', 'up', 'up']);
});

test.each(['consistent', 'crc32'])('nodes join, fail and leave under load with %s placement', async (placement) => {
  const nodes = await startNodes(4);
  const ring = createRing(nodes.slice(0, 3), { replicationFactor: 2, placement });
  const load = startLoad(ring);
  await load.run(600);
  await ring.addNode(nodes[3].url);
  await ring.addNode(new Cache());
  nodes[0].cut();
  await load.run(200);
  await ring.removeNode(nodes[0].url);
  await load.run(200);
  nodes[0].mend();
  await ring.addNode(nodes[0].url);
  await ring.removeNode('cache-1');
  await load.stop();
  expect((await ring.stats()).nodes.reduce((sum, { keys }) => sum + keys, 0)).toBe(load.model.size * 2);
});

test('a node that comes back serves nothing outdated, and catches up', async () => {
  const [first, second] = await startNodes(2);
  const ring = createRing([first, second], { replicationFactor: 2 });
  for (const key of ['kept', 'changed', 'deleted']) await ring.set(key, 'old');
  first.cut();
  await ring.set('changed', 'new', { ttlMs: 5000 });
  await ring.delete('deleted');
  first.mend();
  await until(() => first.call('MGET', 'kept', 'changed', 'deleted')).toEqual(['"old"', '"new"', null]);
  expect(await first.call('PTTL', 'changed')).toBe(5000);

  first.cut();
  await ring.set('changed', 'newer');
  second.cut();
  first.mend();
  await until(() => statuses(ring)).toEqual(['up', 'down']);
  expect([await ring.get('kept'), await ring.get('changed')]).toEqual(['old', undefined]);
});

test('a node that missed too much is still repaired, and only in our keys', async () => {
  const node = await startNode();
  const other = new Cache({ maxKeys: 10 });
  const ring = createRing(
    [node, other],
    { replicationFactor: 2, prefix: 'r[1]:' },
    { ...REAL_WORLD, maxMissedKeys: 20 },
  );
  await ring.set('deleted', 1);
  await ring.set('evicted elsewhere', 2);
  await node.call('SET', 'r1:foreign', 'stays');
  node.cut();
  for (const key of keysOf(100)) await ring.set(key, 0);
  await ring.delete('deleted');
  node.mend();
  await ring.settled();
  expect(await node.call('DBSIZE')).toBe(12);
  expect(await ring.get('evicted elsewhere')).toBe(2);
  expect(await node.call('MGET', 'r[1]:deleted', 'r1:foreign')).toEqual([null, 'stays']);
});

test('a node that refuses a write does not serve its old value', async () => {
  const small = new Cache({ maxBytes: 20 });
  const ring = createRing([small, new Cache()], { replicationFactor: 2, minWrites: 2, placement: 'crc32' });
  for (const key of keysOf(6)) {
    await ring.set(key, 'old');
    await expect(ring.set(key, 'x'.repeat(30))).rejects.toThrow(ReplicationError);
    expect(await ring.get(key)).toBe('x'.repeat(30));
  }
});

test('a stalled node times out, and topology events tell of it', async () => {
  const node = await startNode();
  const ring = createRing([node], { timeoutMs: 500 });
  await ring.set('k', 1);
  const before = ring.topology();
  const events = [];
  ring.on('topology', (topology) => events.push([topology.version, topology.nodes[0].status]));
  node.stall();
  await expect(ring.get('k')).rejects.toThrow(NodeUnreachableError);
  await expect(ring.set('k', 2)).rejects.toThrow(NodeUnreachableError);
  node.mend();
  await until(() => events).toEqual([
    [2, 'down'],
    [3, 'up'],
  ]);
  expect(await ring.get('k')).toBe(1);
  expect([before.version, [before, before.nodes, before.nodes[0]].every(Object.isFrozen)]).toEqual([1, true]);
});

test('a new node gets only its own keys, with their lifetimes', async () => {
  const caches = Array.from({ length: 4 }, () => new Cache({ now: () => 0 }));
  const ring = createRing(caches.slice(0, 3));
  for (const key of keysOf(1000)) await ring.set(key, { key }, { ttlMs: 500 });
  const before = caches.map((cache) => cache.keys());
  expect(await ring.addNode(caches[3])).toBe('cache-4');
  const moved = caches[3].keys();
  for (const index of [0, 1, 2])
    expect(caches[index].keys()).toEqual(before[index].filter((key) => !moved.includes(key)));
  expect([await ring.get(moved[0]), caches[3].ttlMs(moved[0])]).toEqual([{ key: moved[0] }, 500]);
});

test('a codec replaces JSON', async () => {
  const ring = createRing([new Cache()], { codec: { encode: String, decode: (bytes) => BigInt(bytes.toString()) } });
  await ring.set('k', 2n ** 70n);
  expect(await ring.get('k')).toBe(2n ** 70n);
});

test.each([
  [
    'duplicate node localhost:6379',
    () => new Ring({ nodes: ['redis://:secret@localhost', 'redis://localhost:6379/0'] }),
  ],
  ['replicationFactor', () => new Ring({ nodes: [new Cache()], replicationFactor: 2 })],
  ['minWrites', () => new Ring({ nodes: [new Cache()], minWrites: 2 })],
  ['nodes', () => new Ring({})],
  ['redis:// URL', () => new Ring({ nodes: ['localhost:6379'] })],
  ['must be a number', () => new Ring({ nodes: ['redis://localhost/cache'] })],
  ['unknown node other', () => createRing([new Cache()]).removeNode('other')],
  ['replicationFactor', () => createRing([new Cache()]).removeNode('cache-1')],
  ['no JSON form', () => createRing([new Cache()]).set('k', undefined)],
  ['well-formed', () => createRing([new Cache()]).get('\ud800')],
])('misuse is named: %s', async (message, misuse) => {
  const error = await (async () => misuse())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigurationError);
  expect(error.message).toContain(message);
});

test('a node that does not answer is not added, and no key is lost', async () => {
  const absent = await startNode();
  absent.cut();
  const cache = new Cache();
  const ring = createRing([cache]);
  for (let i = 0; i < 50; i++) await ring.set(`k${i}`, i);
  await expect(ring.addNode(absent.url)).rejects.toThrow(NodeUnreachableError);
  expect([cache.size, ring.topology().nodes.length]).toEqual([50, 1]);
});
