import { ReplyError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Limits } from '../../store/limits.ts';
import { readTime, writeTime } from './time.ts';

/** Timestamps and values together, in all that one command answers. */
const MAX_RESULT_NUMBERS = 2 ** 25;
/** EMPTY reports buckets that cost no memory to ask for: two samples can be 2^63 buckets apart. */
const MAX_EMPTY_BUCKETS = 1_000_000;

/** What one command may still produce. */
export class Allowance {
  private spentNumbers = 0;
  private emptyBuckets = MAX_EMPTY_BUCKETS;

  constructor(readonly limits: Limits) {}

  spendNumbers(count: number): void {
    this.spentNumbers += count;
    this.limits.ensureResultFits(this.spentNumbers * 8);
    if (this.spentNumbers <= MAX_RESULT_NUMBERS) return;
    throw new ReplyError(
      `ERR TSDB: the result has more than ${MAX_RESULT_NUMBERS} numbers; use COUNT or a shorter range`,
    );
  }

  spendEmptyBuckets(count: number): void {
    this.emptyBuckets -= count;
    if (this.emptyBuckets >= 0) return;
    throw new ReplyError(
      `ERR TSDB: EMPTY would report more than ${MAX_EMPTY_BUCKETS} buckets; use COUNT, longer buckets or a shorter range`,
    );
  }
}

/** A query's result, outside the JavaScript heap: in each row a timestamp and `width` values. */
export class Rows {
  length = 0;
  private view = new DataView(new ArrayBuffer(64));

  constructor(
    readonly width: number,
    readonly allowance: Allowance,
  ) {}

  /** Adds a row and sets its first value. */
  add(time: Int64, value: number): void {
    this.allowance.spendNumbers(1 + this.width);
    const end = this.offsetOf(this.length + 1);
    if (end > this.view.byteLength) {
      const bytes = new Uint8Array(end * 2);
      bytes.set(new Uint8Array(this.view.buffer));
      this.view = new DataView(bytes.buffer);
    }
    writeTime(this.view, this.offsetOf(this.length++), time);
    this.setInLast(0, value);
  }

  setInLast(column: number, value: number): void {
    this.view.setFloat64(this.offsetOf(this.length - 1) + 8 * (1 + column), value, true);
  }

  timeAt(row: number): Int64 {
    return readTime(this.view, this.offsetOf(row));
  }

  valueAt(row: number, column = 0): number {
    return this.view.getFloat64(this.offsetOf(row) + 8 * (1 + column), true);
  }

  private offsetOf(row: number): number {
    return row * 8 * (1 + this.width);
  }
}
