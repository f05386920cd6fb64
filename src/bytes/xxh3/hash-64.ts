import type { Slice } from '../slice.ts';
import {
  avalanche,
  foldedProduct,
  MIXERS,
  mergeSums,
  PRIME64,
  read32,
  read64,
  SECRET,
  shiftMix,
  sumsOfStripes,
  swapBytes,
  wrap,
} from './parts.ts';

const secretPair = (at: number): bigint => read64(SECRET, at) ^ read64(SECRET, at + 8);
const rotateLeft = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));

/** The last step of the older XXH64, which the shortest inputs use. */
function avalancheOfXxh64(value: bigint): bigint {
  const once = wrap(shiftMix(value, 33n) * PRIME64[1]);
  return shiftMix(wrap(shiftMix(once, 29n) * PRIME64[2]), 32n);
}

function hashUpTo3(input: DataView, length: number): bigint {
  const [first, middle, last] = [0, length >> 1, length - 1].map((at) => BigInt(input.getUint8(at)));
  const combined = last | (BigInt(length) << 8n) | (first << 16n) | (middle << 24n);
  return avalancheOfXxh64(combined ^ read32(SECRET, 0) ^ read32(SECRET, 4));
}

function hashUpTo8(input: DataView, length: number): bigint {
  const keyed = (read32(input, length - 4) | (read32(input, 0) << 32n)) ^ secretPair(8);
  const rotated = wrap((keyed ^ rotateLeft(keyed, 49n) ^ rotateLeft(keyed, 24n)) * MIXERS[1]);
  return shiftMix(wrap((rotated ^ ((rotated >> 35n) + BigInt(length))) * MIXERS[1]), 28n);
}

function hashUpTo16(input: DataView, length: number): bigint {
  const low = read64(input, 0) ^ secretPair(24);
  const high = read64(input, length - 8) ^ secretPair(40);
  return avalanche(BigInt(length) + swapBytes(low) + high + foldedProduct(low, high));
}

/** Mixes 16 bytes of the input with 16 of the secret. */
const mix = (input: DataView, at: number, secretAt: number): bigint =>
  foldedProduct(read64(input, at) ^ read64(SECRET, secretAt), read64(input, at + 8) ^ read64(SECRET, secretAt + 8));

function hashUpTo128(input: DataView, length: number): bigint {
  let sum = BigInt(length) * PRIME64[0];
  for (let at = 0; at * 2 < length; at += 16) sum += mix(input, at, at * 2) + mix(input, length - at - 16, at * 2 + 16);
  return avalanche(sum);
}

function hashUpTo240(input: DataView, length: number): bigint {
  let sum = BigInt(length) * PRIME64[0];
  for (let at = 0; at < 128; at += 16) sum += mix(input, at, at);
  sum = avalanche(sum);
  for (let at = 128; at + 16 <= length; at += 16) sum += mix(input, at, at - 125);
  return avalanche(sum + mix(input, length - 16, 119));
}

export function xxh3({ view, start, length }: Slice): bigint {
  if (length === 0) return avalancheOfXxh64(secretPair(56));
  const input = new DataView(view.buffer, view.byteOffset + start, length);
  if (length <= 3) return hashUpTo3(input, length);
  if (length <= 8) return hashUpTo8(input, length);
  if (length <= 16) return hashUpTo16(input, length);
  if (length <= 128) return hashUpTo128(input, length);
  return length <= 240 ? hashUpTo240(input, length) : mergeSums(sumsOfStripes(input), BigInt(length) * PRIME64[0], 11);
}
