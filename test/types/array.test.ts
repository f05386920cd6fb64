import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toUInt64 } from '../../src/base/int64.ts';
import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { ArrayValue } from '../../src/types/array/array.ts';
import { inOrder, plus } from '../../src/types/array/indexes.ts';
import { startTestServer } from '../support/test-server.ts';

const limits = { 'array-slice-size': 256, 'array-sparse-kmax': 10, 'array-sparse-kmin': 5 };
const contextOf = () => ({ random: new Random(1), buffers: new BufferPool(), limits });

const indexes = fc
  .tuple(fc.constantFrom(0n, 0n, 0n, 2n ** 32n - 300n, 2n ** 53n - 300n, 2n ** 64n - 1000n), fc.nat(600))
  .map(([base, offset]) => toUInt64(base + BigInt(offset)));
const steps = fc.oneof(
  fc.record({ at: indexes, count: fc.nat(60), length: fc.constantFrom(0, 3, 40, 200) }),
  fc.record({ at: indexes, count: fc.constant(1), length: fc.constantFrom(1, 1500, 4086, 4087, 70_000) }),
  fc.record({ range: fc.tuple(indexes, fc.nat(80)).map(([at, span]) => [at, plus(at, span)]) }),
  fc.record({ range: fc.tuple(indexes, indexes) }),
  fc.constantFrom({ through: 'clone' }, { through: 'pack' }),
);

function walked(array, from, to) {
  const entries = [];
  array.walk(from, to, (index, value) => entries.push([index, value.toString()]));
  return entries;
}

function rebuilt(array, through, context) {
  const packed = through === 'pack' && array.pack();
  if (!packed) return array.clone();
  const copy = new ArrayValue(context);
  copy.unpack(packed.copy());
  return copy;
}

test('an array holds what a map does, through splits, merges, copies and packing', () => {
  fc.assert(
    fc.property(fc.array(steps, { maxLength: 60, size: 'max' }), (script) => {
      const context = contextOf();
      const model = new Map();
      const between = (low, high) =>
        [...model].filter(([i]) => i >= low && i <= high).sort(([a], [b]) => (a < b ? -1 : 1));
      let array = new ArrayValue(context);
      for (const [turn, { at, count = 0, length, range, through }] of script.entries()) {
        for (let offset = 0; offset < count; offset++) {
          const [index, value] = [plus(at, offset), ''.padEnd(length, `${turn}:${offset} `)];
          if (array.set(index, Slice.from(value)) === model.has(index)) throw new Error(`set is wrong about ${index}`);
          model.set(index, value);
        }
        if (range) {
          const [low, high] = inOrder(...range);
          const inside = between(low, high);
          expect(walked(array, high, low)).toEqual(inside.toReversed());
          expect([array.countBetween(low, high), array.deleteBetween(low, high)]).toEqual([
            inside.length,
            inside.length,
          ]);
          for (const [index] of inside) model.delete(index);
        }
        if (through) array = rebuilt(array, through, context);
        context.buffers.recycle();
      }
      expect(walked(array, 0, 2n ** 64n - 2n)).toEqual(between(0, Infinity));
      expect(array.size).toBe(model.size);
      expect(array.layout.records.size).toBe(new Set([...model.keys()].map((index) => BigInt(index) / 256n)).size);
    }),
    { numRuns: 60 },
  );
});

test.each([
  ['upward', (turn) => turn],
  ['downward', (turn) => 20_000 - turn],
  ['at random', (turn) => (turn * 7919) % 20_000],
])('filled %s, it takes less than twice its content', (_order, indexAt) => {
  const array = new ArrayValue(contextOf());
  for (let turn = 0; turn < 20_000; turn++) array.set(indexAt(turn), Slice.from('ten bytes.'));
  expect(array.bytes + array.overhead).toBeLessThan(2 * 20_000 * (10 + 10));
});

test('a costly regular expression gets an error, and a plain one still its answer', async () => {
  const { call } = await startTestServer();
  await call('ARSET', 'a', 0, 'a'.repeat(100_000));
  expect(await call('ARGREP', 'a', '-', '+', 'RE', '(a+)+b')).toEqual([]);
  expect((await call('ARGREP', 'a', '-', '+', 'RE', '((a?){100}){100}b')).error).toMatch(/Too costly/);
});

test('the digest of an array with a vast gap ends, and depends on the gap', async () => {
  const { call } = await startTestServer({ 'enable-debug-command': 'yes' });
  await call('ARSET', 'a', '18446744073709551614', 'x');
  await call('ARSET', 'b', '18446744073709551613', 'x');
  const [a, b] = await call('DEBUG', 'DIGEST-VALUE', 'a', 'b');
  expect(a).not.toBe(b);
});

test.each([
  ['no element', '0000'],
  ['an index twice', '02000003016100030162'],
  ['the reserved index', '010081ffffffffffffffff030161'],
  ['an unknown form', '010000040161'],
  ['an unknown cursor', '010200030161'],
  ['fewer elements than it claims', '020000030161'],
])('RESTORE refuses an array with %s', async (_fault, body) => {
  const { call } = await startTestServer({ 'enable-debug-command': 'yes' });
  await call('DEBUG', 'SET-SKIP-CHECKSUM-VALIDATION', 1);
  const payloadOf = (hex) => Buffer.from(`1c${hex}0e00${'00'.repeat(8)}`, 'hex').toString('latin1');
  expect(await call('RESTORE', 'sound', 0, payloadOf('010000030161'))).toBe('OK');
  expect(await call('RESTORE', 'a', 0, payloadOf(body))).toEqual({ error: 'ERR Bad data format' });
});
