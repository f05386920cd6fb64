import type { Slice } from '../bytes/slice.ts';

const FINAL_ROUNDS = 3;

/** HalfSipHash-1-3. It is keyed, so nobody who lacks the seed can choose keys that collide. */
export function sipHash(bytes: Slice, seed0: number, seed1: number): number {
  const { view, start, end } = bytes;
  const wholeWords = (end - start) >> 2;
  let lastWord = (end - start) << 24;
  for (let at = start + wholeWords * 4, shift = 0; at < end; at++, shift += 8) lastWord |= view.getUint8(at) << shift;

  let v0 = seed0 | 0;
  let v1 = seed1 | 0;
  let v2 = seed0 ^ 0x6c796765;
  let v3 = seed1 ^ 0x74656462;
  for (let round = 0; round <= wholeWords + FINAL_ROUNDS; round++) {
    let word = 0;
    if (round < wholeWords) word = view.getInt32(start + round * 4, true);
    else if (round === wholeWords) word = lastWord;
    else if (round === wholeWords + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}
