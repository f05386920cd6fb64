import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { combineBits, countBits, findBit, getField, setField } from '../../src/types/bitmap/bits.ts';

const run = fc.tuple(fc.oneof(fc.constantFrom(0, 255), fc.nat(255)), fc.nat(10));
/** Long runs, between neighbouring bytes that must not be read. */
const strings = fc
  .array(run, { maxLength: 5 })
  .map((runs) => runs.flatMap(([byte, length]) => Array(length).fill(byte)))
  .map((bytes) => Slice.from(Buffer.from([0x5a, ...bytes, 0xa5])).range(1, bytes.length + 1));

const binary = (slice) => [...slice.toBuffer()].map((byte) => byte.toString(2).padStart(8, '0')).join('');

test('counting and searching agree with a string of digits', () => {
  fc.assert(
    fc.property(strings, fc.nat(), fc.nat(), fc.constantFrom(0, 1), (slice, a, b, bit) => {
      const [from, to] = [a, b].map((offset) => offset % (slice.length * 8 + 1));
      const part = binary(slice).slice(from, to);
      expect(countBits(slice, from, to)).toBe(part.replaceAll('0', '').length);
      expect(findBit(slice, bit, from, to)).toBe(part.includes(bit) ? from + part.indexOf(bit) : undefined);
    }),
    { numRuns: 1000 },
  );
});

test('a field changes its own bits and no others', () => {
  fc.assert(
    fc.property(strings, fc.nat(40), fc.integer({ min: 1, max: 64 }), fc.bigInt(), (slice, offset, width, value) => {
      fc.pre(offset + width <= slice.length * 8);
      const before = binary(slice);
      const field = BigInt.asUintN(width, value);
      setField(slice, offset, width, value);
      expect(getField(slice, offset, width)).toBe(field);
      const digits = field.toString(2).padStart(width, '0');
      expect(binary(slice)).toBe(before.slice(0, offset) + digits + before.slice(offset + width));
    }),
  );
});

test.each([
  ['AND', (a, b) => a & b],
  ['OR', (a, b) => a | b],
  ['XOR', (a, b) => a ^ b],
])('%s pads its sources with zeros', (operation, combine) => {
  fc.assert(
    fc.property(fc.array(strings, { minLength: 1, maxLength: 4 }), (sources) => {
      const length = Math.max(...sources.map((source) => source.length));
      const expected = Array.from({ length }, (_, at) =>
        sources.map((each) => each.toBuffer()[at] ?? 0).reduce(combine),
      );
      expect([...combineBits(operation, sources).toBuffer()]).toEqual(expected);
    }),
  );
});
