import { viewOf } from '../slice.ts';
import {
  avalanche,
  foldedProduct,
  MIXERS,
  mergeSums,
  PRIME32,
  PRIME64,
  read64,
  SECRET,
  shiftMix,
  sumsOfStripes,
  swapBytes,
  wrap,
} from './parts.ts';

// The forms for fewer than eight bytes are left out, because IDMPAUTO never needs them.

export type Hash128 = [low: bigint, high: bigint];

const low32 = (value: bigint): bigint => BigInt.asUintN(32, value);
const secret = (at: number): bigint => read64(SECRET, at);

function upTo8(input: Buffer): Hash128 {
  const combined = BigInt(input.readUInt32LE(0)) | (BigInt(input.readUInt32LE(input.length - 4)) << 32n);
  const product = (combined ^ secret(16) ^ secret(24)) * (PRIME64[0] + BigInt(input.length * 4));
  const high = wrap((product >> 64n) + (product << 1n));
  const low = wrap(product) ^ (high >> 3n);
  return [shiftMix(wrap(shiftMix(low, 35n) * MIXERS[1]), 28n), avalanche(high)];
}

function upTo16(input: Buffer): Hash128 {
  const last = input.readBigUInt64LE(input.length - 8);
  const product = (input.readBigUInt64LE(0) ^ last ^ secret(32) ^ secret(40)) * PRIME64[0];
  const keyed = last ^ secret(48) ^ secret(56);
  const high = wrap((product >> 64n) + keyed + low32(keyed) * (PRIME32[1] - 1n));
  const low = wrap(product + (BigInt(input.length - 1) << 54n)) ^ swapBytes(high);
  const mixed = low * PRIME64[1];
  return [avalanche(mixed), avalanche((mixed >> 64n) + high * PRIME64[1])];
}

function upTo240(input: Buffer): Hash128 {
  const { length } = input;
  const word = (at: number): bigint => input.readBigUInt64LE(at);
  const step = (sum: bigint, own: number, other: number, key: number): bigint =>
    wrap(
      (sum + foldedProduct(word(own) ^ secret(key), word(own + 8) ^ secret(key + 8))) ^ (word(other) + word(other + 8)),
    );
  let [low, high] = [wrap(BigInt(length) * PRIME64[0]), 0n];
  const mix = (first: number, second: number, key: number): void => {
    low = step(low, first, second, key);
    high = step(high, second, first, key + 16);
  };
  if (length <= 128) {
    for (let i = (length - 1) >> 5; i >= 0; i--) mix(i * 16, length - (i + 1) * 16, i * 32);
  } else {
    for (let i = 0; i < 4; i++) mix(i * 32, i * 32 + 16, i * 32);
    [low, high] = [avalanche(low), avalanche(high)];
    for (let i = 4; i < length >> 5; i++) mix(i * 32, i * 32 + 16, (i - 4) * 32 + 3);
    mix(length - 16, length - 32, 103);
  }
  return [avalanche(low + high), wrap(-avalanche(low * PRIME64[0] + high * PRIME64[3] + BigInt(length) * PRIME64[1]))];
}

function longer(input: Buffer): Hash128 {
  const sums = sumsOfStripes(viewOf(input));
  const length = BigInt(input.length);
  return [mergeSums(sums, length * PRIME64[0], 11), mergeSums(sums, ~(length * PRIME64[1]), 117)];
}

/** The input has at least eight bytes. */
export function xxh128(input: Buffer): Hash128 {
  if (input.length === 8) return upTo8(input);
  if (input.length <= 16) return upTo16(input);
  return input.length <= 240 ? upTo240(input) : longer(input);
}
