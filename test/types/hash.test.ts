import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { HashValue } from '../../src/types/hash/hash.ts';

const step = fc.record({
  action: fc.constantFrom('set', 'set', 'set', 'keep', 'delete', 'expire', 'persist', 'sweep', 'repack', 'clone'),
  field: fc.nat(60).map(String),
  value: fc.oneof(
    fc.string(),
    fc.nat(300).map((length) => 'v'.repeat(length)),
  ),
  time: fc.integer({ min: 1, max: 50 }),
});

function contents(hash, now = 0) {
  const found = new Map();
  hash.forEach((field, value, handle) => {
    found.set(String(field), { value: String(value), deadline: hash.deadlineAt(handle) });
  }, now);
  return found;
}

const liveAt = (model, now) => new Map([...model].filter(([, { deadline }]) => !(deadline < now)));

function apply(hash, model, context, { action, field, value, time }) {
  const name = Slice.from(field);
  if (action === 'set' || action === 'keep') {
    expect(hash.set(name, Slice.from(value), action === 'keep')).toBe(!model.has(field));
    model.set(field, { value, deadline: action === 'keep' ? model.get(field)?.deadline : undefined });
  } else if (action === 'delete') expect(hash.delete(name)).toBe(model.delete(field));
  else if (action === 'sweep') {
    const due = [...model.keys()].filter((each) => model.get(each).deadline < time);
    expect(hash.expireMembers(time, Infinity).map(String).sort()).toEqual(due.sort());
    for (const each of due) model.delete(each);
  } else if (action === 'clone') return hash.clone();
  else if (action === 'repack') {
    const packed = hash.pack();
    if (!packed) return hash;
    const copy = new HashValue(context);
    copy.unpack(packed);
    expect(copy.encoding).toBe(hash.encoding);
    return copy;
  } else if (model.has(field)) {
    model.get(field).deadline = action === 'expire' ? time : undefined;
    hash.setDeadlineAt(hash.find(name), model.get(field).deadline);
  }
  return hash;
}

test('a hash behaves as a map with deadlines, in every encoding', () => {
  const steps = fc.array(step, { minLength: 100, maxLength: 300 });
  const property = fc.property(fc.constantFrom(0, 8, 512), fc.constantFrom(64, 1000), steps, (entries, bytes, all) => {
    const context = {
      random: new Random(1),
      buffers: new BufferPool(),
      limits: { 'hash-max-listpack-entries': entries, 'hash-max-listpack-value': bytes },
    };
    const model = new Map();
    const hash = all.reduce((current, each) => apply(current, model, context, each), new HashValue(context));
    const deadlines = [...model.values()].flatMap(({ deadline }) => deadline ?? []);
    expect(contents(hash)).toEqual(model);
    expect(contents(hash, 25)).toEqual(liveAt(model, 25));
    expect(hash.nextMemberDeadline ?? Infinity).toBe(Math.min(...deadlines));
    expect(hash.scan(0, Infinity).handles).toHaveLength(model.size);
  });
  fc.assert(property, { numRuns: 60 });
});
