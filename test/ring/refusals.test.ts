import { expect, test } from 'vitest';
import { Cache } from '../../src/cache/cache.ts';
import { createRing, keysOf, startNodes, statuses, until } from './nodes.ts';

test.each(['', 7])('%j is no name for a node', async (name) => {
  const ring = createRing([new Cache()]);
  await expect(ring.addNode({ name, target: new Cache() })).rejects.toThrow("a node's name must be a string");
  expect(ring.topology().nodes).toHaveLength(1);
});

test('a closed ring refuses to change, or to be waited for', async () => {
  const caches = [new Cache(), new Cache(), new Cache()];
  const ring = createRing(caches);
  await ring.close();
  await expect(ring.addNode(new Cache())).rejects.toThrow('the ring is closed');
  await expect(ring.removeNode(caches[0])).rejects.toThrow('the ring is closed');
  await expect(ring.settled()).rejects.toThrow('the ring is closed');
});

test('closing a ring ends a wait for a node that is down', async () => {
  const nodes = await startNodes(2);
  const ring = createRing(nodes);
  for (const key of keysOf(20)) await ring.set(key, 1);
  nodes[0].cut();
  await until(() => statuses(ring)).toContain('down');
  await ring.addNode(new Cache());
  const refused = expect(ring.settled()).rejects.toThrow('closed before it had settled');
  await ring.close();
  await refused;
});
