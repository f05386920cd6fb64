import type { Slice } from './slice.ts';

// Two of Austin Appleby's hashes, which the formats of HyperLogLogs and of the probabilistic types fix.

const MULTIPLIER_HIGH = 0xc6a4a793 | 0;
const MULTIPLIER_LOW = 0x5bd1e995;

/** A 64-bit word in two halves, because a bigint would allocate at every step. */
export class Word64 {
  high = 0;
  low = 0;

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  xor(high: number, low: number): this {
    return this.set(this.high ^ high, this.low ^ low);
  }

  /** Xors the word with itself shifted right by 47. */
  fold(): this {
    return this.xor(0, this.high >>> 15);
  }

  multiply(): this {
    const { high, low } = this;
    // Each partial product has at most 48 bits, so a double holds it exactly.
    const lowerPart = Math.floor(((low & 0xffff) * MULTIPLIER_LOW) / 0x10000);
    const carry = Math.floor(((low >>> 16) * MULTIPLIER_LOW + lowerPart) / 0x10000);
    return this.set(
      Math.imul(high, MULTIPLIER_LOW) + Math.imul(low, MULTIPLIER_HIGH) + carry,
      Math.imul(low, MULTIPLIER_LOW),
    );
  }
}

/** MurmurHash64A. */
export function murmurHash64({ view, start, end, length }: Slice, seedHigh: number, seedLow: number): Word64 {
  const hash = new Word64().set(0, length).multiply().xor(seedHigh, seedLow);
  const block = new Word64();
  let at = start;
  for (; at + 8 <= end; at += 8) {
    block.set(view.getInt32(at + 4, true), view.getInt32(at, true));
    block.multiply().fold().multiply();
    hash.xor(block.high, block.low).multiply();
  }
  for (let i = 0; at + i < end; i++) {
    const byte = view.getUint8(at + i) << ((i & 3) * 8);
    hash.xor(i < 4 ? 0 : byte, i < 4 ? byte : 0);
  }
  if (at < end) hash.multiply();
  return hash.fold().multiply().fold();
}

/** MurmurHash2, as an unsigned 32-bit number. */
export function murmurHash32({ view, start, end, length }: Slice, seed: number): number {
  let hash = seed ^ length;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const block = Math.imul(view.getInt32(at, true), MULTIPLIER_LOW);
    hash = Math.imul(hash, MULTIPLIER_LOW) ^ Math.imul(block ^ (block >>> 24), MULTIPLIER_LOW);
  }
  for (let i = 0; at + i < end; i++) hash ^= view.getUint8(at + i) << (i * 8);
  if (at < end) hash = Math.imul(hash, MULTIPLIER_LOW);
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER_LOW);
  return (hash ^ (hash >>> 15)) >>> 0;
}
