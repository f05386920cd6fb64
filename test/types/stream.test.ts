import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toUInt64 } from '../../src/base/int64.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { ALL_IDS, StreamId } from '../../src/types/stream/id.ts';
import { IdIndex } from '../../src/types/stream/id-index.ts';
import { StreamValue } from '../../src/types/stream/stream.ts';

const OTHER_LIMITS = { 'stream-node-max-bytes': 4096, 'stream-idmp-duration': 100, 'stream-idmp-maxsize': 100 };

// The model's ids are single 128-bit integers.
const idOf = (wide) => new StreamId(toUInt64(wide >> 64n), toUInt64(BigInt.asUintN(64, wide)));

const word = fc.oneof(fc.constantFrom('a', 'a', '7', ''), fc.constant('w'.repeat(260)));
const step = fc.record({
  action: fc.constantFrom('add', 'add', 'add', 'add', 'delete', 'length', 'floor', 'rewind', 'repack', 'clone'),
  gap: fc.constantFrom(1n, 1n, 70_000n, 2n ** 63n, 2n ** 64n, 2n ** 97n, 2n ** 118n),
  items: fc.oneof(fc.tuple(word, word), fc.tuple(word, word, word, word)),
  rank: fc.nat(40),
});

function show(entry) {
  const items = [];
  entry.forEachItem((item) => items.push(String(item)));
  return [String(entry.id), items];
}

function apply(stream, model, context, { action, gap, items, rank }) {
  const chosen = model.entries[rank % model.entries.length]?.wide ?? 1n;
  const keep = (test) => model.entries.splice(0, Infinity, ...model.entries.filter(test));
  const trim = (threshold) => stream.entries.trim({ threshold, approximate: false, limit: Infinity });
  if (action === 'add') {
    model.last += gap;
    model.entries.push({ wide: model.last, items });
    stream.append(idOf(model.last), items.map(Slice.from));
  } else if (action === 'delete') {
    expect(stream.delete(idOf(chosen))).toBe(model.entries.length > 0);
    keep(({ wide }) => wide !== chosen);
  } else if (action === 'length') {
    expect(trim(rank)).toBe(model.entries.splice(0, model.entries.length - rank).length);
  } else if (action === 'floor') {
    trim(idOf(chosen + gap));
    keep(({ wide }) => wide >= chosen + gap);
  } else if (action === 'rewind') {
    model.last = model.entries.at(-1)?.wide ?? 0n;
    stream.lastId = idOf(model.last);
  } else if (action === 'clone') return stream.clone();
  else if (stream.pack()) {
    const copy = new StreamValue(context);
    copy.unpack(stream.pack());
    expect([copy.maxDeletedId, copy.entriesAdded]).toEqual([stream.maxDeletedId, stream.entriesAdded]);
    expect(copy.entries.nodes.first?.listpackBytes).toBe(stream.entries.nodes.first?.listpackBytes);
    return copy;
  }
  return stream;
}

function expectRange(stream, model, from, to, limit) {
  const inRange = model.entries.filter(({ wide }) => wide >= from && wide <= to);
  const expected = inRange.map(({ wide, items }) => [String(idOf(wide)), items]);
  const range = { start: idOf(from), end: idOf(to) };
  const [forward, backward] = [[], []];
  stream.entries.forEach(range, limit, (entry) => {
    forward.push(show(entry));
  });
  stream.entries.forEachReversed(range, limit, (entry) => backward.push(show(entry)));
  expect(forward).toEqual(expected.slice(0, limit));
  expect(backward).toEqual(expected.toReversed().slice(0, limit));
  expect(stream.entries.count(range, limit)).toBe(forward.length);
}

test('a stream behaves as a sorted array of entries', () => {
  const steps = fc.array(step, { minLength: 10, maxLength: 80 });
  const property = fc.property(fc.constantFrom(1, 3, 100), steps, (streamNodeMaxEntries, all) => {
    const context = {
      buffers: new BufferPool(),
      limits: { 'stream-node-max-entries': streamNodeMaxEntries, ...OTHER_LIMITS },
    };
    const model = { last: 0n, entries: [] };
    let stream = new StreamValue(context);
    for (const each of all) {
      stream = apply(stream, model, context, each);
      expectRange(stream, model, model.entries[1]?.wide ?? 0n, model.entries.at(-2)?.wide ?? 5n, each.rank);
    }
    expectRange(stream, model, 0n, 2n ** 128n - 1n, Infinity);
    expect([stream.size, stream.lastId]).toEqual([model.entries.length, idOf(model.last)]);
  });
  fc.assert(property, { numRuns: 60 });
});

test('an index keeps its order while its leaves split and go', () => {
  const toggles = fc.array(fc.nat(2000), { minLength: 1500, maxLength: 2500 });
  const property = fc.property(toggles, fc.nat(2000), (numbers, probe) => {
    const index = new IdIndex();
    const model = new Set();
    for (const ms of numbers) {
      const id = new StreamId(ms, 0);
      if (model.delete(ms)) index.delete(index.get(id));
      else if (model.add(ms)) index.add({ id });
    }
    const sorted = [...model].sort((a, b) => a - b);
    const id = new StreamId(probe, 0);
    expect(index.within(ALL_IDS).map((item) => item.id.ms)).toEqual(sorted);
    expect(index.before(id)?.id.ms).toBe(sorted.findLast((ms) => ms < probe));
    expect(index.ceiling(id)?.id.ms).toBe(sorted.find((ms) => ms >= probe));
    for (const item of index.within(ALL_IDS)) index.delete(item);
    expect([index.size, index.nodeCount]).toEqual([0, 1]);
  });
  fc.assert(property, { numRuns: 8 });
});

test('a stream counts no memory once its entries and groups are gone', () => {
  const stream = new StreamValue({
    buffers: new BufferPool(),
    limits: { 'stream-node-max-entries': 10, ...OTHER_LIMITS },
  });
  const group = stream.groups.add('g', StreamId.MIN, undefined);
  const consumers = ['a', 'b'].map((name) => group.addConsumer(name, 0));
  for (let ms = 1; ms <= 50; ms++) {
    stream.append(new StreamId(ms, 0), [Slice.from('f'), Slice.from('v'.repeat(100))]);
    group.assign(new StreamId(ms >> 1, 0), consumers[ms % 2], 0, 1);
  }
  expect(stream.bytes).toBeGreaterThan(5000);
  group.deleteConsumer(consumers[0]);
  stream.groups.delete(group);
  stream.entries.trim({ threshold: 0, approximate: false, limit: Infinity });
  expect(stream.bytes).toBe(0);
});
