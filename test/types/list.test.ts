import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { ListValue } from '../../src/types/list/list.ts';

const newList = (limit = -2) =>
  new ListValue({ random: new Random(1), buffers: new BufferPool(), limits: { 'list-max-listpack-size': limit } });

function itemsOf(list, first = 0, count = list.size) {
  const items = [];
  list.forRange(first, count, (item) => items.push(item.toString()));
  return items;
}

/** The list as the store would bring it back, from bytes that do not start their buffer. */
function revived(list) {
  const packed = list.pack();
  if (!packed) return list.clone();
  const copy = newList();
  copy.unpack(Slice.from(`pad${packed}`).range(3));
  expect(copy.encoding).toBe(list.encoding);
  return copy;
}

const matches = (model, item) => model.flatMap((each, index) => (each === item ? [index] : []));

const STEPS = {
  push({ list, model, end, item }) {
    list.push(end, [Slice.from(item)]);
    model.splice(end === 'LEFT' ? 0 : model.length, 0, item);
  },
  pop({ list, model, end }) {
    expect(list.pop(end).toString()).toBe(end === 'LEFT' ? model.shift() : model.pop());
  },
  insert({ list, model, index, item }) {
    list.insert(index, Slice.from(item));
    model.splice(index, 0, item);
  },
  replace({ list, model, index, item }) {
    expect(list.at(index).toString()).toBe(model[index]);
    list.replace(index, Slice.from(item));
    model[index] = item;
  },
  search({ list, model, end, index, item }) {
    const found = [];
    list.search(Slice.from(item), end, index, (at) => found.push(at) > 0);
    const near = matches(model, item).filter((at) => (end === 'LEFT' ? at : model.length - 1 - at) < index);
    expect(found).toEqual(end === 'LEFT' ? near : near.reverse());
  },
  removeEqual({ list, model, end, item }) {
    const gone = end === 'LEFT' ? matches(model, item).slice(0, 2) : matches(model, item).slice(-2);
    expect(list.removeEqual(Slice.from(item), end, 2)).toBe(gone.length);
    for (const index of gone.reverse()) model.splice(index, 1);
  },
};
const MIX = [...Object.keys(STEPS), 'push', 'push', 'push', 'insert'];

test('behaves like an array, through packing and cloning too', () => {
  const lengths = fc.constantFrom([0, 1, 5], [1, 100, 254, 255], [3, 300, 3000, 8182, 8183, 20_000]);
  fc.assert(
    fc.property(fc.nat(), lengths, (seed, lengths) => {
      const random = new Random(seed);
      const pick = (choices) => choices[random.below(choices.length)];
      let list = newList();
      let model = [];
      for (let step = 0; step < 600; step++) {
        const item = pick(['a', '7', '\xff']).repeat(pick(lengths));
        const index = random.below(model.length);
        STEPS[model.length > 0 ? pick(MIX) : 'push']({ list, model, index, item, end: pick(['LEFT', 'RIGHT']) });
        if (random.below(50) === 0) list = revived(list);
        if (random.below(200) > 0) continue;
        const first = random.below(model.length / 4);
        model = model.slice(first, first + random.below(model.length));
        expect(itemsOf(list, first, model.length)).toEqual(model);
        list.retain(first, model.length);
      }
      expect(itemsOf(list)).toEqual(model);
      expect(list.bytes).toBeGreaterThanOrEqual(model.join('').length);
      while (list.size > 0) list.pop(pick(['LEFT', 'RIGHT']));
      expect(list.bytes).toBeLessThan(20_000);
    }),
    { numRuns: 30 },
  );
});

test.each(['LEFT', 'RIGHT'])('a long list pushed at the %s wastes little, and shrinks as it thins out', (end) => {
  const list = newList();
  const [common, rare] = [Slice.from('0123456789'), Slice.from('abcdefghij')];
  for (let i = 0; i < 50_000; i++) list.push(end, [i % 100 === 0 ? rare : common]);
  expect(list.bytes).toBeLessThan(50_000 * 13);
  expect(list.removeEqual(common, end, Infinity)).toBe(49_500);
  expect(list.bytes).toBeLessThan(50_000);
  expect(itemsOf(list)).toEqual(Array(500).fill('abcdefghij'));
});
