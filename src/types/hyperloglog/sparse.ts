import { assertLayout } from '../../base/assert.ts';
import { ReplyError } from '../../base/errors.ts';
import { Slice } from '../../bytes/slice.ts';
import { REGISTERS, type Registers } from './registers.ts';

// The sparse encoding: runs of equal registers, each with its length (l) and value (v) stored less one.
//   00llllll            up to 64 zeros
//   01llllll llllllll   up to 16384 zeros
//   1vvvvvll            up to 4 registers of a value up to 32

const LONG_ZEROS = 0x40;
const VALUES = 0x80;
const MOST_SHORT_ZEROS = 64;
const MOST_EQUAL_VALUES = 4;
const LARGEST_VALUE = 32;
/** How far Redis looks for runs to join after a change. Going further would give other bytes than it stores. */
const JOIN_STEPS = 5;

assertLayout(MOST_SHORT_ZEROS === LONG_ZEROS, 'a short run of zeros fills the bits below its mark');
assertLayout(LARGEST_VALUE * MOST_EQUAL_VALUES === VALUES, 'a value and its count fill the bits below their mark');
assertLayout(REGISTERS <= LONG_ZEROS << 8, 'one long run of zeros covers an empty sketch');

const corrupt = (): ReplyError => new ReplyError('INVALIDOBJ Corrupted HLL object detected');

const sizeOf = (opcode: number): number => (opcode >= LONG_ZEROS && opcode < VALUES ? 2 : 1);
const rankOf = (opcode: number): number => (opcode < VALUES ? 0 : ((opcode >> 2) & 31) + 1);

function spanAt(bytes: Buffer, at: number, end: number): number {
  const opcode = bytes[at];
  if (opcode >= VALUES) return (opcode & 3) + 1;
  if (opcode < LONG_ZEROS) return opcode + 1;
  if (at + 1 === end) throw corrupt();
  return (((opcode & 63) << 8) | bytes[at + 1]) + 1;
}

export function encodeRun(rank: number, span: number): number[] {
  if (span === 0) return [];
  if (rank > 0) return [VALUES | ((rank - 1) << 2) | (span - 1)];
  return span > MOST_SHORT_ZEROS ? [LONG_ZEROS | ((span - 1) >> 8), (span - 1) & 255] : [span - 1];
}

/** Raises each of `registers` to its counterpart in `body`. Throws unless the runs cover them exactly. */
export function mergeSparse({ bytes, start, end }: Slice, registers: Registers): void {
  let index = 0;
  for (let at = start; at < end; at += sizeOf(bytes[at])) {
    const rank = rankOf(bytes[at]);
    const next = index + spanAt(bytes, at, end);
    if (next > REGISTERS) throw corrupt();
    if (rank > 0) for (; index < next; index++) registers[index] = Math.max(registers[index], rank);
    index = next;
  }
  if (index !== REGISTERS) throw corrupt();
}

/** The runs in PFDEBUG DECODE's notation. More runs than registers are refused, which bounds the text. */
export function describeSparse({ bytes, start, end }: Slice): string {
  const runs: string[] = [];
  for (let at = start; at < end; at += sizeOf(bytes[at])) {
    const rank = rankOf(bytes[at]);
    const span = spanAt(bytes, at, end);
    if (runs.length === REGISTERS) throw corrupt();
    runs.push(rank > 0 ? `v:${rank},${span}` : `${sizeOf(bytes[at]) === 2 ? 'Z' : 'z'}:${span}`);
  }
  return runs.join(' ');
}

/** Replaces `length` bytes at `at`. The slice moves to a larger buffer when its own is full. */
function splice(body: Slice, at: number, length: number, replacement: readonly number[]): void {
  const end = body.end + replacement.length - length;
  if (end > body.bytes.length) {
    const { bytes, view } = Slice.allocate(end * 2);
    bytes.set(body.bytes);
    body.point(bytes, view, body.start, body.end);
  }
  body.bytes.copyWithin(at + replacement.length, at + length, body.end);
  body.bytes.set(replacement, at);
  body.end = end;
}

function joinRuns(body: Slice, from: number): void {
  const { bytes } = body;
  for (let at = from, step = 0; step < JOIN_STEPS && at + 1 < body.end; step++) {
    const rank = rankOf(bytes[at]);
    const joinable = rank > 0 && rank === rankOf(bytes[at + 1]);
    const span = joinable ? spanAt(bytes, at, body.end) + spanAt(bytes, at + 1, body.end) : Infinity;
    if (span <= MOST_EQUAL_VALUES) splice(body, at, 2, encodeRun(rank, span));
    else at += sizeOf(bytes[at]);
  }
}

/**
 * Raises a register to `rank`, and tells whether it was lower. Undefined, with nothing changed, when the encoding cannot
 * hold the rank or would grow beyond `maxBytes`. `body` must own its buffer.
 */
export function raiseSparse(body: Slice, index: number, rank: number, maxBytes: number): boolean | undefined {
  if (rank > LARGEST_VALUE) return undefined;
  const { bytes, start, end } = body;
  for (let at = start, previous = start, first = 0; at < end; previous = at, at += sizeOf(bytes[at])) {
    const next = first + spanAt(bytes, at, end);
    if (index >= next) {
      first = next;
      continue;
    }
    const old = rankOf(bytes[at]);
    if (old >= rank) return false;
    const split = [...encodeRun(old, index - first), ...encodeRun(rank, 1), ...encodeRun(old, next - index - 1)];
    const growth = split.length - sizeOf(bytes[at]);
    if (growth > 0 && body.length + growth > maxBytes) return undefined;
    splice(body, at, sizeOf(bytes[at]), split);
    joinRuns(body, previous);
    return true;
  }
  throw corrupt();
}
