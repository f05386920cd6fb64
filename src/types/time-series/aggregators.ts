import { Aggregator } from './aggregator.ts';
import type { FieldInput, FieldOutput } from './fields.ts';
import { TimeWeightedAverage } from './time-weighted.ts';

/** One whose state is its result. */
abstract class Running extends Aggregator {
  protected result = 0;

  save(output: FieldOutput): void {
    output.double(this.result);
  }

  load(input: FieldInput): void {
    this.result = input.double();
  }
}

class Sum extends Running {
  protected override get valueWhenEmpty(): number {
    return 0;
  }

  protected add(value: number): void {
    this.result += value;
  }
}

class Count extends Sum {
  constructor(private readonly counts: 'numbers' | 'nan' | 'all') {
    super();
  }

  protected override takes(value: number): boolean {
    return this.counts === 'all' || Number.isNaN(value) === (this.counts === 'nan');
  }

  protected override add(): void {
    this.result++;
  }
}

class LastRead extends Running {
  protected add(value: number): void {
    this.result = value;
  }
}

class FirstRead extends Running {
  override save(output: FieldOutput): void {
    super.save(output);
    output.unsigned(this.used ? 0 : 1);
  }

  override load(input: FieldInput): void {
    super.load(input);
    this.used = input.unsigned() === 0;
  }

  protected add(value: number): void {
    if (!this.used) this.result = value;
  }
}

class Extremes extends Aggregator {
  private max = -Number.MAX_VALUE;
  private min = Number.MAX_VALUE;

  constructor(private readonly kind: 'min' | 'max' | 'range') {
    super();
  }

  save(output: FieldOutput): void {
    output.double(this.max);
    output.double(this.min);
  }

  load(input: FieldInput): void {
    this.max = input.double();
    this.min = input.double();
  }

  protected get result(): number {
    return this.kind === 'range' ? this.max - this.min : this[this.kind];
  }

  protected add(value: number): void {
    if (this.kind !== 'min' && (value > this.max || !this.used)) this.max = value;
    if (this.kind !== 'max' && (value < this.min || !this.used)) this.min = value;
  }
}

class Average extends Aggregator {
  /** The sum, or the mean itself once the sum has overflowed. */
  private total = 0;
  private count = 0;
  private overflowed = false;

  save(output: FieldOutput): void {
    output.double(this.total);
    output.double(this.count);
    output.unsigned(this.overflowed ? 1 : 0);
  }

  load(input: FieldInput): void {
    this.total = input.double();
    this.count = input.double();
    this.overflowed = input.unsigned() !== 0;
  }

  protected get result(): number {
    return this.overflowed ? this.total : this.total / this.count;
  }

  protected add(value: number): void {
    if (this.overflowed || (this.count > 0 && !Number.isFinite(this.total + value))) {
      this.total = this.result * (this.count / (this.count + 1)) + value / (this.count + 1);
      this.overflowed = true;
    } else this.total += value;
    this.count++;
  }
}

class Spread extends Aggregator {
  private sum = 0;
  private squares = 0;
  private count = 0;

  constructor(
    private readonly measure: 'variance' | 'deviation',
    private readonly of: 'population' | 'sample',
  ) {
    super();
  }

  save(output: FieldOutput): void {
    output.double(this.sum);
    output.double(this.squares);
    output.unsigned(this.count);
  }

  load(input: FieldInput): void {
    this.sum = input.double();
    this.squares = input.double();
    this.count = Math.min(Number(input.unsigned()), Number.MAX_SAFE_INTEGER);
  }

  /** The steps are Redis's, so that the rounding is too. Only where that goes below 0 does the answer differ. */
  protected get result(): number {
    const { sum, squares, count } = this;
    if (count === 1) return 0;
    const mean = sum / count;
    const ofPopulation = Math.max(0, (squares - (2 * sum * sum) / count + mean * mean * count) / count);
    const variance = this.of === 'population' ? ofPopulation : (ofPopulation * count) / (count - 1);
    return this.measure === 'variance' ? variance : Math.sqrt(variance);
  }

  protected add(value: number): void {
    this.sum += value;
    this.squares += value * value;
    this.count++;
  }
}

/** In the order of their numbers in an RDB file, which start at 1. */
export const AGGREGATOR_NAMES = [
  ...['min', 'max', 'sum', 'avg', 'count', 'first', 'last', 'range', 'std.p', 'std.s', 'var.p', 'var.s', 'twa'],
  ...['countnan', 'countall'],
] as const;
export type AggregatorName = (typeof AGGREGATOR_NAMES)[number];

const FACTORIES: Readonly<Record<AggregatorName, (reverse: boolean) => Aggregator>> = {
  min: () => new Extremes('min'),
  max: () => new Extremes('max'),
  range: () => new Extremes('range'),
  sum: () => new Sum(),
  avg: () => new Average(),
  count: () => new Count('numbers'),
  countnan: () => new Count('nan'),
  countall: () => new Count('all'),
  first: (reverse) => (reverse ? new LastRead() : new FirstRead()),
  last: (reverse) => (reverse ? new FirstRead() : new LastRead()),
  'std.p': () => new Spread('deviation', 'population'),
  'std.s': () => new Spread('deviation', 'sample'),
  'var.p': () => new Spread('variance', 'population'),
  'var.s': () => new Spread('variance', 'sample'),
  twa: () => new TimeWeightedAverage(),
};

/** `reverse` says that it will get the samples from the newest to the oldest. */
export const newAggregator = (name: AggregatorName, reverse = false): Aggregator => FACTORIES[name](reverse);
