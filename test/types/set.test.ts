import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { SetValue } from '../../src/types/set/set.ts';

const limits = { 'set-max-intset-entries': 40, 'set-max-listpack-entries': 20, 'set-max-listpack-value': 30 };
const newSet = () => new SetValue({ random: new Random(1), buffers: new BufferPool(), limits });

function membersOf(set) {
  const members = [];
  set.forEach((member) => void members.push(member.toString()));
  return members;
}

function revived(set) {
  const packed = set.pack();
  if (!packed) return set.clone();
  const copy = newSet();
  copy.unpack(Slice.from(`pad${packed}`).range(3));
  return copy;
}

const ascending = (a, b) => (BigInt(a) < BigInt(b) ? -1 : 1);

/** Members in an array, with the rules for encodings spelled out. */
class Model {
  members = [];
  encoding = 'intset';

  add(member, isInteger) {
    if (this.members.includes(member)) return false;
    const size = this.members.push(member);
    if (this.encoding === 'intset' && isInteger) {
      this.members.sort(ascending);
      if (size > limits['set-max-intset-entries']) this.encoding = 'hashtable';
    } else if (this.encoding !== 'hashtable') {
      const fits = size <= limits['set-max-listpack-entries'] && member.length <= limits['set-max-listpack-value'];
      this.encoding = fits ? 'listpack' : 'hashtable';
    }
    return true;
  }
}

const nearPowerOfTwo = fc
  .tuple(fc.constantFrom(0n, 15n, 31n, 53n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([power, offset, sign]) => sign * 2n ** power + offset);
const integer = fc.oneof(nearPowerOfTwo, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)).map((value) => [String(value), true]);
const word = fc
  .constantFrom('', 'a', 'b', '01', '-0', '9223372036854775808', 'x'.repeat(31))
  .map((text) => [text, false]);
const member = fc.oneof({ arbitrary: integer, weight: 12 }, word);
const step = fc.tuple(fc.constantFrom('add', 'add', 'add', 'delete', 'revive'), member);

test('behaves like a set, in the order of its encoding, through packing and cloning too', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
      let set = newSet();
      const model = new Model();
      for (const [action, [text, isInteger]] of steps) {
        const present = model.members.includes(text);
        expect(set.has(Slice.from(text))).toBe(present);
        if (action === 'revive') set = revived(set);
        else if (action === 'add') expect(set.add(Slice.from(text))).toBe(model.add(text, isInteger));
        else {
          expect(set.delete(Slice.from(text))).toBe(present);
          model.members = model.members.filter((each) => each !== text);
        }
      }
      expect([set.encoding, set.size]).toEqual([model.encoding, model.members.length]);
      if (model.encoding === 'hashtable') expect(membersOf(set).sort()).toEqual(model.members.sort());
      else expect(membersOf(set)).toEqual(model.members);
    }),
    { numRuns: 150 },
  );
});
