import type { Slice } from '../../bytes/slice.ts';

// The 64-bit XXH3 hash with its default secret and a seed of 0, as the xxHash specification defines it. The libraries on
// npm that have it are native add-ons or start asynchronously, and a handler cannot wait. The algorithm has a branch for
// each range of lengths, and mixes the input with bytes of the secret at offsets that the specification fixes.

const SECRET_HEX =
  'b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221' +
  'b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8' +
  'a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb' +
  '170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e';
const SECRET = new DataView(new Uint8Array(Buffer.from(SECRET_HEX, 'hex')).buffer);

const PRIME32 = [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn];
const PRIME64 = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const MIXERS = [0x165667919e3779f9n, 0x9fb21c651e98df25n];

const LANES = 8;
const STRIPE_BYTES = 64;
const STRIPES_A_BLOCK = 16;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const read64 = (view: DataView, at: number): bigint => view.getBigUint64(at, true);
const read32 = (view: DataView, at: number): bigint => BigInt(view.getUint32(at, true));
const secretPair = (at: number): bigint => read64(SECRET, at) ^ read64(SECRET, at + 8);
const rotateLeft = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));
const shiftMix = (value: bigint, bits: bigint): bigint => value ^ (value >> bits);

/** Both halves of the 128-bit product, combined. */
const foldedProduct = (a: bigint, b: bigint): bigint => wrap(shiftMix(a * b, 64n));

const avalanche = (value: bigint): bigint => shiftMix(wrap(shiftMix(wrap(value), 37n) * MIXERS[0]), 32n);

/** The last step of the older XXH64, which the shortest inputs use. */
function avalancheOfXxh64(value: bigint): bigint {
  const once = wrap(shiftMix(value, 33n) * PRIME64[1]);
  return shiftMix(wrap(shiftMix(once, 29n) * PRIME64[2]), 32n);
}

function swapBytes(value: bigint): bigint {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, value);
  return read64(view, 0);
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

/** V8 computes this in machine words, as long as each step is visibly cut to 64 bits. */
function addStripe(sums: BigUint64Array, input: DataView, at: number, secretAt: number): void {
  for (let lane = 0; lane < LANES; lane++) {
    const word = input.getBigUint64(at + lane * 8, true);
    const keyed = BigInt.asUintN(64, word ^ SECRET.getBigUint64(secretAt + lane * 8, true));
    sums[lane ^ 1] = BigInt.asUintN(64, sums[lane ^ 1] + word);
    sums[lane] = BigInt.asUintN(64, sums[lane] + (keyed & 0xffffffffn) * (keyed >> 32n));
  }
}

function scramble(sums: BigUint64Array): void {
  for (let lane = 0; lane < LANES; lane++)
    sums[lane] = (shiftMix(sums[lane], 47n) ^ read64(SECRET, 128 + lane * 8)) * PRIME32[0];
}

function hashLong(input: DataView, length: number): bigint {
  const sums = BigUint64Array.of(PRIME32[2], ...PRIME64.slice(0, 4), PRIME32[1], PRIME64[4], PRIME32[0]);
  for (let stripe = 0; (stripe + 1) * STRIPE_BYTES < length; stripe++) {
    addStripe(sums, input, stripe * STRIPE_BYTES, (stripe % STRIPES_A_BLOCK) * 8);
    if ((stripe + 1) % STRIPES_A_BLOCK === 0) scramble(sums);
  }
  addStripe(sums, input, length - STRIPE_BYTES, 121);
  const keyed = sums.map((sum, lane) => sum ^ read64(SECRET, 11 + lane * 8));
  let sum = BigInt(length) * PRIME64[0];
  for (let lane = 0; lane < LANES; lane += 2) sum += foldedProduct(keyed[lane], keyed[lane + 1]);
  return avalanche(sum);
}

export function xxh3({ view, start, length }: Slice): bigint {
  if (length === 0) return avalancheOfXxh64(secretPair(56));
  const input = new DataView(view.buffer, view.byteOffset + start, length);
  if (length <= 3) return hashUpTo3(input, length);
  if (length <= 8) return hashUpTo8(input, length);
  if (length <= 16) return hashUpTo16(input, length);
  if (length <= 128) return hashUpTo128(input, length);
  return length <= 240 ? hashUpTo240(input, length) : hashLong(input, length);
}
