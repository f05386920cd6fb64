// XXH3's 128-bit hash with the default secret and no seed, from the algorithm's specification. It has a form of its own
// for each range of lengths. Those for fewer than eight bytes are left out, because IDMPAUTO never needs them.

const SECRET = Buffer.from(
  'b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221' +
    'b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8' +
    'a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb' +
    '170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e',
  'hex',
);
const PRIME32 = [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn];
const PRIME64 = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const STRIPE_BYTES = 64;
const STRIPES_A_BLOCK = 16;

export type Hash128 = [low: bigint, high: bigint];

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const low32 = (value: bigint): bigint => BigInt.asUintN(32, value);
const xorShift = (value: bigint, bits: bigint): bigint => value ^ (value >> bits);
const secret = (at: number): bigint => SECRET.readBigUInt64LE(at);
const fold = (product: bigint): bigint => wrap(product) ^ (product >> 64n);
const avalanche = (value: bigint): bigint => xorShift(wrap(xorShift(wrap(value), 37n) * 0x165667919e3779f9n), 32n);

function swapBytes(value: bigint): bigint {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigUInt64LE(value);
  return bytes.readBigUInt64BE();
}

function upTo8(input: Buffer): Hash128 {
  const combined = BigInt(input.readUInt32LE(0)) | (BigInt(input.readUInt32LE(input.length - 4)) << 32n);
  const product = (combined ^ secret(16) ^ secret(24)) * (PRIME64[0] + BigInt(input.length * 4));
  const high = wrap((product >> 64n) + (product << 1n));
  const low = wrap(product) ^ (high >> 3n);
  return [xorShift(wrap(xorShift(low, 35n) * 0x9fb21c651e98df25n), 28n), avalanche(high)];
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
    wrap((sum + fold((word(own) ^ secret(key)) * (word(own + 8) ^ secret(key + 8)))) ^ (word(other) + word(other + 8)));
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
  const { length } = input;
  const data = new DataView(input.buffer, input.byteOffset, length);
  const keys = new DataView(SECRET.buffer, SECRET.byteOffset, SECRET.length);
  const lanes = BigUint64Array.of(PRIME32[2], ...PRIME64.slice(0, 4), PRIME32[1], PRIME64[4], PRIME32[0]);
  const accumulate = (at: number, key: number): void => {
    for (let i = 0; i < 8; i++) {
      const word = data.getBigUint64(at + i * 8, true);
      const keyed = word ^ keys.getBigUint64(key + i * 8, true);
      lanes[i ^ 1] += word;
      lanes[i] += low32(keyed) * (keyed >> 32n);
    }
  };
  for (let stripe = 0; (stripe + 1) * STRIPE_BYTES < length; stripe++) {
    accumulate(stripe * STRIPE_BYTES, (stripe % STRIPES_A_BLOCK) * 8);
    if ((stripe + 1) % STRIPES_A_BLOCK !== 0) continue;
    for (let i = 0; i < 8; i++) lanes[i] = (xorShift(lanes[i], 47n) ^ secret(128 + i * 8)) * PRIME32[0];
  }
  accumulate(length - STRIPE_BYTES, 121);
  const merge = (start: bigint, key: number): bigint => {
    const keyed = lanes.map((lane, i) => lane ^ secret(key + i * 8));
    return avalanche([0, 2, 4, 6].reduce((sum, i) => sum + fold(keyed[i] * keyed[i + 1]), start));
  };
  return [merge(BigInt(length) * PRIME64[0], 11), merge(~(BigInt(length) * PRIME64[1]), 117)];
}

/** The input has at least eight bytes. */
export function xxh128(input: Buffer): Hash128 {
  if (input.length === 8) return upTo8(input);
  if (input.length <= 16) return upTo16(input);
  return input.length <= 240 ? upTo240(input) : longer(input);
}
