import { assertLayout } from '../../base/assert.ts';
import { ReplyError } from '../../base/errors.ts';
import { type Int64, toInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { DENSE_BYTES, mergeDense, raiseDense, writeDense } from './dense.ts';
import { emptyRegisters, estimate, placeOf, REGISTERS, type Registers } from './registers.ts';
import { describeSparse, encodeRun, mergeSparse, raiseSparse } from './sparse.ts';

// The header: "HYLL", the encoding, three unused bytes, and the last count in 64 little-endian bits. The count's
// highest bit says that it is stale.
const MAGIC = 'HYLL';
const ENCODING_AT = 4;
const COUNT_AT = 8;
const STALE_AT = 15;
const STALE = 0x80;
const HEADER_BYTES = 16;
const DENSE = 0;
const SPARSE = 1;

assertLayout(
  STALE_AT === COUNT_AT + 7 && HEADER_BYTES === COUNT_AT + 8,
  'the count, with its stale bit last, ends the header',
);

function isSketch(value: Slice): boolean {
  if (value.length < HEADER_BYTES || value.range(0, MAGIC.length).toString() !== MAGIC) return false;
  const encoding = value.at(ENCODING_AT);
  return encoding === SPARSE || (encoding === DENSE && value.length === HEADER_BYTES + DENSE_BYTES);
}

/** A HyperLogLog in Redis's format. It changes the bytes that it was given; a sparse one must own them to change. */
export class Sketch {
  /** The registers, which follow the header in the same buffer. */
  private body: Slice;

  /** Checks the header only: corrupt runs throw when they are reached. */
  constructor(value: Slice) {
    if (!isSketch(value)) throw new ReplyError('WRONGTYPE Key is not a valid HyperLogLog string value.');
    this.body = value.range(HEADER_BYTES);
  }

  static empty(): Sketch {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write(MAGIC);
    header[ENCODING_AT] = SPARSE;
    return new Sketch(Slice.from(Buffer.concat([header, Buffer.from(encodeRun(0, REGISTERS))])));
  }

  /** The string to store. */
  get value(): Slice {
    return this.body.range(-HEADER_BYTES);
  }

  get isDense(): boolean {
    return this.body.bytes[this.headerStart + ENCODING_AT] === DENSE;
  }

  get cachedCount(): Int64 | undefined {
    const count = this.body.view.getBigInt64(this.headerStart + COUNT_AT, true);
    return count < 0n ? undefined : toInt64(count);
  }

  cacheCount(count: Int64): void {
    this.body.view.setBigInt64(this.headerStart + COUNT_AT, BigInt(count), true);
  }

  forgetCount(): void {
    this.body.bytes[this.headerStart + STALE_AT] |= STALE;
  }

  count(): Int64 {
    return estimate(this.mergeInto(emptyRegisters()));
  }

  /** Returns whether a register rose. A sparse sketch turns dense rather than grow beyond `maxSparseBytes`. */
  add(element: Slice, maxSparseBytes: number): boolean {
    const { index, rank } = placeOf(element);
    return this.raise(index, rank, maxSparseBytes);
  }

  /** Raises each of this sketch's registers to its counterpart in `registers`. */
  absorb(registers: Registers, maxSparseBytes: number): void {
    for (let index = 0; index < REGISTERS; index++)
      if (registers[index] > 0) this.raise(index, registers[index], maxSparseBytes);
  }

  /** Raises each of `registers` to its counterpart in this sketch. */
  mergeInto(registers: Registers): Registers {
    if (this.isDense) mergeDense(this.body, registers);
    else mergeSparse(this.body, registers);
    return registers;
  }

  /** Returns whether it was sparse. */
  makeDense(): boolean {
    if (this.isDense) return false;
    const dense = Slice.allocate(HEADER_BYTES + DENSE_BYTES);
    dense.write(this.value.range(0, HEADER_BYTES));
    dense.bytes[ENCODING_AT] = DENSE;
    writeDense(dense.range(HEADER_BYTES), this.mergeInto(emptyRegisters()));
    this.body = dense.range(HEADER_BYTES);
    return true;
  }

  /** Describes the runs for PFDEBUG DECODE. The sketch must be sparse. */
  describeRuns(): string {
    return describeSparse(this.body);
  }

  private get headerStart(): number {
    return this.body.start - HEADER_BYTES;
  }

  private raise(index: number, rank: number, maxSparseBytes: number): boolean {
    const raised = this.isDense ? undefined : raiseSparse(this.body, index, rank, maxSparseBytes - HEADER_BYTES);
    if (raised !== undefined) return raised;
    this.makeDense();
    return raiseDense(this.body, index, rank);
  }
}
