import type { Int64 } from '../../base/int64.ts';
import { Aggregator } from './aggregator.ts';
import type { Sample } from './chunk.ts';
import type { FieldInput, FieldOutput } from './fields.ts';
import { minus } from './time.ts';

const distance = (a: Int64, b: Int64): number => Math.abs(Number(minus(a, b)));

/**
 * `twa`: the area under the line through the samples, divided by its width. The line reaches an edge of the bucket only
 * if there is a sample beyond that edge, and that sample is not NaN.
 */
export class TimeWeightedAverage extends Aggregator {
  private area = 0;
  private entry: Int64 = 0;
  private exit: Int64 = 0;
  /** Where the area starts and ends. */
  private from: Int64 = 0;
  private to: Int64 = 0;
  private previousTime: Int64 = 0;
  private previousValue = 0;
  private hasNeighbourBefore = false;
  private count = 0;
  private valueOfGap = Number.NaN;

  override enter(entry: Int64, exit: Int64, previous: Sample | undefined): void {
    this.entry = entry;
    this.exit = exit;
    if (!previous || !this.takes(previous.value)) return;
    this.hasNeighbourBefore = true;
    this.previousTime = previous.time;
    this.previousValue = previous.value;
  }

  override leave({ time, value }: Sample): void {
    if (!this.takes(value)) return;
    const atExit = this.lineAt(this.exit, time, value);
    if (this.used) {
      this.area += ((this.previousValue + atExit) * distance(this.previousTime, this.exit)) / 2;
      this.to = this.exit;
    } else if (this.hasNeighbourBefore) this.valueOfGap = (this.lineAt(this.entry, time, value) + atExit) / 2;
  }

  save(output: FieldOutput): void {
    output.double(this.area);
    output.unsigned(this.previousTime);
    output.double(this.previousValue);
    const [isFirstBucket, isReversed] = [this.hasNeighbourBefore ? 0 : 1, 0];
    for (const field of [this.entry, this.exit, this.from, this.to, isFirstBucket, this.count, isReversed]) {
      output.unsigned(field);
    }
  }

  load(input: FieldInput): void {
    this.area = input.double();
    this.previousTime = input.unsigned();
    this.previousValue = input.double();
    this.entry = input.unsigned();
    this.exit = input.unsigned();
    this.from = input.unsigned();
    this.to = input.unsigned();
    this.hasNeighbourBefore = input.unsigned() === 0;
    this.count = Number(input.unsigned()) >>> 0;
    // A rule never reads in reverse.
    input.unsigned();
  }

  protected get result(): number {
    return this.from === this.to ? this.previousValue : this.area / distance(this.from, this.to);
  }

  protected override get valueWhenEmpty(): number {
    return this.valueOfGap;
  }

  protected add(value: number, time: Int64): void {
    if (this.used) this.area += ((this.previousValue + value) * distance(this.previousTime, time)) / 2;
    else if (this.hasNeighbourBefore) {
      this.area += ((this.lineAt(this.entry, time, value) + value) * distance(this.entry, time)) / 2;
      this.from = this.entry;
    } else this.from = time;
    this.to = time;
    this.previousTime = time;
    this.previousValue = value;
    this.count++;
  }

  /** The height at `edge` of the line from the previous sample to this one. */
  private lineAt(edge: Int64, time: Int64, value: number): number {
    const { previousTime, previousValue } = this;
    return previousValue + (distance(previousTime, edge) * (value - previousValue)) / distance(previousTime, time);
  }
}
