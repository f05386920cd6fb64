import { expect, test } from 'vitest';
import { createPlacement } from '../../src/ring/placement.ts';

const nodesOf = (count) => Array.from({ length: count }, (_, i) => ({ name: `10.0.0.${i + 1}:6379` }));
const keysOf = (count) => Array.from({ length: count }, (_, i) => `user:${i}`);

test.each([2, 5, 20, 100])(
  'each of %i nodes is within 15 percent of the mean, and a new one takes its share',
  (count) => {
    const nodes = nodesOf(count + 1);
    const before = createPlacement('consistent', nodes.slice(0, count), 1);
    const after = createPlacement('consistent', nodes, 1);
    const keys = keysOf(count * 3000);
    const loads = new Map();
    const moved = [];
    for (const key of keys) {
      const [[from], [to]] = [before(key), after(key)];
      loads.set(from, (loads.get(from) ?? 0) + 1);
      if (to !== from) moved.push(to);
    }
    expect(loads.size).toBe(count);
    expect(Math.max(...[...loads.values()].map((load) => Math.abs(load / 3000 - 1)))).toBeLessThan(0.15);
    expect(new Set(moved)).toEqual(new Set([nodes[count]]));
    expect(Math.abs((moved.length / keys.length) * (count + 1) - 1)).toBeLessThan(0.15);
  },
);

test('a key has the same nodes in every process and release, whatever the order of the list', () => {
  const place = (nodes) =>
    keysOf(6)
      .map(createPlacement('consistent', nodes, 2))
      .map((owners) => owners.map(({ name }) => name[7]).join(''));
  expect(place(nodesOf(5))).toMatchInlineSnapshot(`
    [
      "12",
      "13",
      "23",
      "32",
      "25",
      "31",
    ]
  `);
  expect(place(nodesOf(5).reverse())).toEqual(place(nodesOf(5)));
});

test('crc32 takes the remainder, and the nodes after it for copies', () => {
  const nodes = nodesOf(7);
  const shard = 0xcbf43926 % 7;
  expect(createPlacement('crc32', nodes, 2)('123456789')).toEqual([nodes[shard], nodes[(shard + 1) % 7]]);
});
