import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { SLOT_COUNT, shareOf, slotOf, slotOfPattern } from '../../src/cluster/slots.ts';

const slotOfText = (key) => slotOf(Slice.from(key));

function bitwiseCrc16(bytes) {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return sum;
}

const textOf = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet) });

test("a slot is the CRC-16 of the key's tag or of the key, wherever its bytes stand", () => {
  expect(slotOfText('123456789')).toBe(0x31c3);
  fc.assert(
    fc.property(textOf('{}ab\x00\xff'), (key) => {
      const hashed = /^[^{]*\{([^}]+)\}/.exec(key)?.[1] ?? key;
      const inside = Slice.from(`{${key}x}`).range(1, key.length + 1);
      expect(slotOf(inside)).toBe(bitwiseCrc16(Buffer.from(hashed, 'latin1')) % SLOT_COUNT);
    }),
    { numRuns: 1000 },
  );
});

test('every key that a pattern names is in the slot of the pattern', () => {
  expect(slotOfPattern('a{b}*')).toBe(slotOfText('b'));
  fc.assert(
    fc.property(textOf('{}a*'), textOf('{}b'), (pattern, element) => {
      expect([undefined, slotOfText(pattern.replace('*', element))]).toContain(slotOfPattern(pattern));
    }),
    { numRuns: 1000 },
  );
});

test('three shards get the slots that redis-cli gives them', () => {
  expect([0, 1, 2].map((index) => Object.values(shareOf(index, 3)))).toEqual([
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]);
});
