import { ReplyError } from '../../base/errors.ts';
import { toNumber } from '../expressions/values.ts';
import { withoutAt } from './arguments.ts';
import type { Reduction } from './request.ts';
import type { Columns } from './rows.ts';

/** The words after a reducer's name and count. */
export class Operands {
  private readonly words: string[];

  constructor(
    private readonly reduction: Reduction,
    private readonly columns: Columns,
  ) {
    this.words = [...reduction.operands];
  }

  get done(): boolean {
    return this.words.length === 0;
  }

  column(): number {
    const name = withoutAt(this.next());
    const column = this.columns.forStep(name);
    if (column === undefined) throw new ReplyError(`Property is not present in document or pipeline: \`${name}\``);
    return column;
  }

  number(max: number, error: string): number {
    const value = toNumber(this.next()) ?? NaN;
    if (!(value >= 0 && value <= max)) throw new ReplyError(error);
    return value;
  }

  count(error: string): number {
    const word = this.next();
    if (!/^\d{1,15}$/.test(word)) throw new ReplyError(error);
    return Number(word);
  }

  /** So many of the next words, to be read on their own. */
  take(count: number): Operands {
    if (count > this.words.length) throw this.missing();
    return new Operands({ ...this.reduction, operands: this.words.splice(0, count) }, this.columns);
  }

  accept(keyword: string): boolean {
    return this.words[0]?.toUpperCase() === keyword && this.words.shift() !== undefined;
  }

  expectEnd(): void {
    if (!this.done) throw new ReplyError(`Unknown argument \`${this.words[0]}\` for ${this.reduction.reducer}`);
  }

  private next(): string {
    const word = this.words.shift();
    if (word === undefined) throw this.missing();
    return word;
  }

  private missing(): ReplyError {
    return new ReplyError(`Missing arguments for ${this.reduction.reducer}`);
  }
}
