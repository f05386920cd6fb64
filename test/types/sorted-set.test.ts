import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { SortedSetValue } from '../../src/types/sorted-set/sorted-set.ts';

const newSet = (zsetMaxListpackEntries) =>
  new SortedSetValue({
    random: new Random(1),
    buffers: new BufferPool(),
    limits: { 'zset-max-listpack-entries': zsetMaxListpackEntries, 'zset-max-listpack-value': 300 },
  });

const inOrder = (model) => [...model].sort(([a, x], [b, y]) => (x === y ? (a < b ? -1 : 1) : x - y));

function entriesOf(set, span = { start: 0, end: set.size }, reverse = false) {
  const entries = [];
  set.walk(span, reverse, (member, score) => entries.push([member.toString(), score]));
  return entries;
}

const member = fc.oneof(
  { weight: 30, arbitrary: fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\xff'), maxLength: 3 }) },
  { weight: 1, arbitrary: fc.constantFrom('x'.repeat(260), 'y'.repeat(301)) },
);
const score = fc.oneof(
  fc.integer({ min: -2, max: 2 }),
  fc.constantFrom(127, 128, -129, 32767, 32768, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), Infinity, -Infinity),
  fc.double({ noNaN: true }).map((value) => value + 0),
);
const step = fc.record({
  action: fc.constantFrom('set', 'set', 'set', 'set', 'delete', 'trim', 'repack', 'clone', 'compact'),
  name: member,
  value: score,
  range: fc.record({ min: score, max: score, excludesMin: fc.boolean(), excludesMax: fc.boolean() }),
});

const isWithin = (value, { min, max, excludesMin, excludesMax }) =>
  (excludesMin ? value > min : value >= min) && (excludesMax ? value < max : value <= max);

function repacked(set, limit) {
  const packed = set.pack();
  if (!packed) return set;
  const copy = newSet(limit);
  copy.unpack(packed);
  expect(copy.encoding).toBe(set.encoding);
  return copy;
}

test('a sorted set agrees with a sorted array in both encodings, and through packing', () => {
  const steps = fc.array(step, { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.constantFrom(0, 6, 128), steps, (limit, steps) => {
      let set = newSet(limit);
      const model = new Map();
      for (const { action, name, value, range } of steps) {
        const inRange = () => inOrder(model).filter(([, each]) => isWithin(each, range));
        if (action === 'set') {
          const change = model.get(name) === value ? 'unchanged' : 'updated';
          expect(set.set(Slice.from(name), value)).toBe(model.has(name) ? change : 'added');
          model.set(name, value);
        } else if (action === 'delete') expect(set.delete(Slice.from(name))).toBe(model.delete(name));
        else if (action === 'repack') set = repacked(set, limit);
        else if (action === 'clone') set = set.clone();
        else if (action === 'compact') set.compact();
        else {
          set.deleteSpan(set.spanOfScores(range));
          for (const [each] of inRange()) model.delete(each);
        }
        const rank = inOrder(model).findIndex(([each]) => each === name);
        expect([
          entriesOf(set),
          entriesOf(set, set.spanOfScores(range), true),
          set.scoreOf(Slice.from(name)),
          set.rankOf(Slice.from(name)) ?? -1,
        ]).toEqual([inOrder(model), inRange().reverse(), model.get(name), rank]);
      }
    }),
    { numRuns: 60 },
  );
});

test.each([
  ['rising', (index) => index],
  ['falling', (index) => -index],
  ['mostly equal', (_, random) => random.below(5)],
  ['random', (_, random) => random.fraction()],
])('a tree of three levels keeps its order as it grows and shrinks, with %s scores', (_, scoreAt) => {
  const random = new Random(2);
  const set = newSet(0);
  const model = new Map();
  const check = () => {
    const expected = inOrder(model);
    expect(entriesOf(set).join()).toBe(expected.join());
    for (let rank = 0; rank < expected.length; rank += 499) {
      const [name, value] = expected[rank];
      expect(set.rankOf(Slice.from(name))).toBe(rank);
      const { start } = set.spanOfScores({ min: value, max: value, excludesMin: false, excludesMax: false });
      expect(start).toBe(expected.findIndex(([, each]) => each === value));
    }
  };
  for (let index = 0; index < 25_000; index++) {
    const name = `m${random.below(80_000)}`;
    model.set(name, scoreAt(index + 1, random));
    set.set(Slice.from(name), model.get(name));
  }
  check();
  const fullBytes = set.bytes;
  for (let round = 1; set.size > 150; round++) {
    const start = random.below(set.size - 100);
    const span = { start, end: start + random.below(100) };
    for (const [name] of entriesOf(set, span, true)) model.delete(name);
    set.deleteSpan(span);
    if (round % 150 === 0) check();
  }
  check();
  expect(set.bytes).toBeLessThan(fullBytes / 4);
});
