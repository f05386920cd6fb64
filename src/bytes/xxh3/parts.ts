// What the 64-bit and 128-bit forms of XXH3 share, with the default secret and a seed of 0, as the xxHash specification
// defines them. The libraries on npm that have it are native add-ons or start asynchronously, and a handler cannot wait.
// The algorithm has a branch for each range of lengths, and mixes the input with bytes of the secret at fixed offsets.

const SECRET_HEX =
  'b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221' +
  'b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8' +
  'a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb' +
  '170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e';
export const SECRET = new DataView(new Uint8Array(Buffer.from(SECRET_HEX, 'hex')).buffer);

export const PRIME32 = [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn];
export const PRIME64 = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
export const MIXERS = [0x165667919e3779f9n, 0x9fb21c651e98df25n];

const LANES = 8;
const STRIPE_BYTES = 64;
const STRIPES_A_BLOCK = 16;

export const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
export const read64 = (view: DataView, at: number): bigint => view.getBigUint64(at, true);
export const read32 = (view: DataView, at: number): bigint => BigInt(view.getUint32(at, true));
export const shiftMix = (value: bigint, bits: bigint): bigint => value ^ (value >> bits);

/** Both halves of the 128-bit product, combined. */
export const foldedProduct = (a: bigint, b: bigint): bigint => wrap(shiftMix(a * b, 64n));

export const avalanche = (value: bigint): bigint => shiftMix(wrap(shiftMix(wrap(value), 37n) * MIXERS[0]), 32n);

export function swapBytes(value: bigint): bigint {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, value);
  return read64(view, 0);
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

/** The eight sums of an input of over 240 bytes. */
export function sumsOfStripes(input: DataView): BigUint64Array {
  const sums = BigUint64Array.of(PRIME32[2], ...PRIME64.slice(0, 4), PRIME32[1], PRIME64[4], PRIME32[0]);
  for (let stripe = 0; (stripe + 1) * STRIPE_BYTES < input.byteLength; stripe++) {
    addStripe(sums, input, stripe * STRIPE_BYTES, (stripe % STRIPES_A_BLOCK) * 8);
    if ((stripe + 1) % STRIPES_A_BLOCK === 0) scramble(sums);
  }
  addStripe(sums, input, input.byteLength - STRIPE_BYTES, 121);
  return sums;
}

export function mergeSums(sums: BigUint64Array, start: bigint, secretAt: number): bigint {
  const keyed = sums.map((sum, lane) => sum ^ read64(SECRET, secretAt + lane * 8));
  let merged = start;
  for (let lane = 0; lane < LANES; lane += 2) merged += foldedProduct(keyed[lane], keyed[lane + 1]);
  return avalanche(merged);
}
