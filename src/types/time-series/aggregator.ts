import type { Int64 } from '../../base/int64.ts';
import type { Sample } from './chunk.ts';
import type { FieldInput, FieldOutput } from './fields.ts';

/** Sums up the samples of one bucket. Its state is Redis's, because a rule's open bucket is saved in RDB files. */
export abstract class Aggregator {
  /** Whether it has had a sample that it takes. */
  used = false;

  get value(): number {
    return this.used ? this.result : this.valueWhenEmpty;
  }

  /** Tells it the bucket's edges in the order of reading, and the sample that was read before the bucket. */
  enter(_entry: Int64, _exit: Int64, _previous: Sample | undefined): void {}

  offer(time: Int64, value: number): void {
    if (!this.takes(value)) return;
    this.add(value, time);
    this.used = true;
  }

  /** Tells it the sample that is read after the bucket. */
  leave(_next: Sample): void {}

  abstract save(output: FieldOutput): void;
  abstract load(input: FieldInput): void;

  protected abstract get result(): number;
  protected abstract add(value: number, time: Int64): void;

  protected get valueWhenEmpty(): number {
    return Number.NaN;
  }

  protected takes(value: number): boolean {
    return !Number.isNaN(value);
  }
}
