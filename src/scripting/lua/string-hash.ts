import { BR_IF, END, GET, I32, I64, IF, LOOP, NO_RESULT, SET, TEE } from './opcodes.ts';

// Stock Lua hashes 32 bytes of a string at most, so payloads that differ in a few places all collide, and interning them
// takes quadratic time. This puts another hash at the start of `luaS_newlstr`, in WebAssembly's binary code.

const CODE_SECTION = 10;
const FIRST_SECTION_AT = 8;

/** The function's variables. `WIDE` is ours. */
const [BYTES, LENGTH, LEFT, HASH, WIDE] = [1, 2, 3, 4, 8];
const LONGEST_PLAIN = [0x80, 0x04];
const ODD_MULTIPLIER = [0x95, 0xf8, 0xa9, 0xfa, 0x97, 0xb7, 0xde, 0x9b, 0x1e];

const STOCK = Buffer.from(
  '01057f200221042002200241057622054b0440200141016b21062005417f732107200221030340200320066a2d000020044105742004410276' +
    '6a6a2004732104200320076a220320054b0d000b0b',
  'hex',
);

/** Moves `LEFT` back, and gives the address there. */
const stepBack = (bytes: number): number[] => [GET, LEFT, I32.const, bytes, I32.sub, TEE, LEFT, GET, BYTES, I32.add];

/** Beyond 512 bytes, all but the first few go in eight at a time. */
const HASH_WORDS = [
  ...[GET, LENGTH, I32.const, ...LONGEST_PLAIN, I32.above, IF, NO_RESULT, LOOP, NO_RESULT],
  ...[...stepBack(8), I64.load, 0, 0, GET, WIDE, I64.xor],
  ...[I64.const, ...ODD_MULTIPLIER, I64.mul, I64.const, 29, I64.rotl, SET, WIDE],
  ...[GET, LEFT, I32.const, 8, I32.above, BR_IF, 0, END],
  ...[GET, WIDE, GET, WIDE, I64.const, 32, I64.shr, I64.xor, I64.wrap, GET, HASH, I32.xor, SET, HASH, END],
];

/** Lua's own step over every byte, which gives `pairs` the order that it has in Redis. */
const HASH_BYTES = [
  ...[GET, LEFT, IF, NO_RESULT, LOOP, NO_RESULT, ...stepBack(1), I32.load8, 0, 0],
  ...[GET, HASH, I32.const, 5, I32.shl, GET, HASH, I32.const, 2, I32.shr, I32.add, I32.add, GET, HASH, I32.xor],
  ...[SET, HASH, GET, LEFT, BR_IF, 0, END, END],
];

const DECLARATIONS = [2, 5, I32.type, 1, I64.type];
const OURS = [...DECLARATIONS, GET, LENGTH, TEE, HASH, SET, LEFT, ...HASH_WORDS, ...HASH_BYTES];

/** A size has seven bits a byte, and the high bit set in all but its last. */
function readSize(binary: Buffer, from: number): { size: number; end: number } {
  let size = 0;
  for (let at = from; ; at++) {
    size += (binary[at] & 0x7f) << (7 * (at - from));
    if (binary[at] < 0x80) return { size, end: at + 1 };
  }
}

/** The new size must take as many bytes as the old. */
function increaseSize(binary: Buffer, from: number, by: number): void {
  const { size, end } = readSize(binary, from);
  for (let at = from; at < end; at++) binary[at] = (binary[at] & 0x80) | (((size + by) >> (7 * (at - from))) & 0x7f);
}

function codeSectionOf(binary: Buffer): number {
  let at = FIRST_SECTION_AT;
  while (binary[at] !== CODE_SECTION) {
    const { size, end } = readSize(binary, at + 1);
    at = end + size;
  }
  return at;
}

export function withWholeStringHash(stock: Buffer): Buffer {
  const at = stock.indexOf(STOCK);
  if (at < 0) throw new Error('wasmoon-lua5.1 is not the pinned version');
  const binary = Buffer.concat([stock.subarray(0, at), Buffer.from(OURS), stock.subarray(at + STOCK.length)]);
  // The function's size stands before it, in two bytes.
  for (const sizeAt of [codeSectionOf(binary) + 1, at - 2]) increaseSize(binary, sizeAt, OURS.length - STOCK.length);
  return binary;
}
