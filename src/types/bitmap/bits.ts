import { Slice } from '../../bytes/slice.ts';

// A string as a row of bits, the highest bit of its first byte first. Offsets pass 2^32, so they are never shifted.

export type Bit = 0 | 1;
export const BIT_OPERATIONS = ['AND', 'OR', 'XOR', 'NOT', 'DIFF', 'DIFF1', 'ANDOR', 'ONE'] as const;
export type BitOperation = (typeof BIT_OPERATIONS)[number];
/** What is done to two words. `CLEAR` takes the source's bits out of the target. */
type Step = 'AND' | 'OR' | 'XOR' | 'NOT' | 'CLEAR';

const byteOf = (offset: number): number => Math.floor(offset / 8);

/** How many bytes hold the first `bits` bits. */
export const bytesFor = (bits: number): number => Math.ceil(bits / 8);

/** Beyond the end, every bit is 0. */
export function getBit(bytes: Slice, offset: number): Bit {
  const index = byteOf(offset);
  return index < bytes.length ? (((bytes.at(index) >> (7 - (offset & 7))) & 1) as Bit) : 0;
}

export function setBit({ bytes, start }: Slice, offset: number, bit: Bit): void {
  const mask = 0x80 >> (offset & 7);
  if (bit) bytes[start + byteOf(offset)] |= mask;
  else bytes[start + byteOf(offset)] &= ~mask;
}

function onesIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The set bits from offset `from` up to, but not including, `to`. */
export function countBits(bytes: Slice, from: number, to: number): number {
  if (from >= to) return 0;
  const { view } = bytes;
  const end = bytes.start + bytesFor(to);
  let at = bytes.start + byteOf(from);
  const before = view.getUint8(at) >> (8 - (from & 7));
  const after = view.getUint8(end - 1) & ((1 << (-to & 7)) - 1);
  let count = 0;
  for (; at + 4 <= end; at += 4) count += onesIn(view.getInt32(at, true));
  for (; at < end; at++) count += onesIn(view.getUint8(at));
  return count - onesIn(before) - onesIn(after);
}

function findBitByBit(bytes: Slice, bit: Bit, from: number, to: number): number | undefined {
  for (let offset = from; offset < to; offset++) if (getBit(bytes, offset) === bit) return offset;
  return undefined;
}

/** The first offset from `from` up to, but not including, `to` that holds `bit`. */
export function findBit(bytes: Slice, bit: Bit, from: number, to: number): number | undefined {
  const early = findBitByBit(bytes, bit, from, Math.min(to, bytesFor(from) * 8));
  if (early !== undefined || from >= to) return early;
  const { view, start } = bytes;
  const without = bit ? 0 : -1;
  const end = start + byteOf(to);
  let at = start + bytesFor(from);
  while (at + 4 <= end && view.getInt32(at, true) === without) at += 4;
  return findBitByBit(bytes, bit, (at - start) * 8, to);
}

/** The unsigned number in `width` bits. */
export function getField(bytes: Slice, offset: number, width: number): bigint {
  let covering = 0n;
  for (let index = byteOf(offset); index < bytesFor(offset + width); index++)
    covering = (covering << 8n) | BigInt(index < bytes.length ? bytes.at(index) : 0);
  return BigInt.asUintN(width, covering >> BigInt(-(offset + width) & 7));
}

/** Stores the lowest `width` bits of `value`. */
export function setField(bytes: Slice, offset: number, width: number, value: bigint): void {
  let flips = (getField(bytes, offset, width) ^ BigInt.asUintN(width, value)) << BigInt(-(offset + width) & 7);
  for (let index = byteOf(offset + width - 1); flips !== 0n; index--, flips >>= 8n)
    bytes.bytes[bytes.start + index] ^= Number(flips & 0xffn);
}

function apply(operation: Step, target: number, source: number): number {
  if (operation === 'AND') return target & source;
  if (operation === 'OR') return target | source;
  if (operation === 'CLEAR') return target & ~source;
  return operation === 'XOR' ? target ^ source : ~source;
}

/** `target` starts at the start of its view. */
function combineInto(target: DataView, operation: Step, { view, start, length }: Slice): void {
  let at = 0;
  for (; at + 4 <= length; at += 4)
    target.setInt32(at, apply(operation, target.getInt32(at, true), view.getInt32(start + at, true)), true);
  for (; at < length; at++) target.setUint8(at, apply(operation, target.getUint8(at), view.getUint8(start + at)));
}

/** The first source, with each of the others applied to it in turn. */
function fold(operation: Step, sources: readonly Slice[]): Slice {
  const result = Slice.allocate(sources.reduce((longest, { length }) => Math.max(longest, length), 0));
  result.write(sources[0]);
  result.bytes.fill(0, sources[0].length);
  for (const source of operation === 'NOT' ? sources : sources.slice(1)) combineInto(result.view, operation, source);
  if (operation === 'AND')
    result.bytes.fill(
      0,
      sources.reduce((shortest, { length }) => Math.min(shortest, length), Infinity),
    );
  return result;
}

/** The bits that are set in one source and no other. */
function setExactlyOnce(sources: readonly Slice[]): Slice {
  const once = fold('XOR', sources);
  const seen = Slice.allocate(once.length).bytes.fill(0);
  for (const { bytes, start, length } of sources) {
    for (let at = 0; at < length; at++) {
      once.bytes[at] &= ~(seen[at] & bytes[start + at]);
      seen[at] |= bytes[start + at];
    }
  }
  return once;
}

/** A new string as long as the longest source. The others count as padded with zeros. */
export function combineBits(operation: BitOperation, sources: readonly Slice[]): Slice {
  if (operation === 'ONE') return setExactlyOnce(sources);
  if (operation === 'DIFF') return fold('CLEAR', sources);
  if (operation !== 'DIFF1' && operation !== 'ANDOR') return fold(operation, sources);
  return fold(operation === 'DIFF1' ? 'CLEAR' : 'AND', [fold('OR', sources.slice(1)), sources[0]]);
}
