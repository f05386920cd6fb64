import { type Int64, toInt64, type UInt64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import { ensure } from './format.ts';
import type { RdbInput, Reading } from './input.ts';
import type { RdbOutput } from './output.ts';
import { StringHolder } from './string-holder.ts';

// In Redis, a module's data is its id and then a series of numbers and strings. Each is marked with its kind, and a
// last mark ends the series.

const NAME_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const NAME_LENGTH = 9;
const VERSION_BITS = 10n;
const Mark = { end: 0, signed: 1, unsigned: 2, float: 3, double: 4, string: 5 } as const;

/** Names a module's type. In a file it is one number: nine letters of six bits each, and ten bits of version. */
export interface ModuleId {
  readonly name: string;
  readonly version: number;
}

export function nameOfLetters(letters: bigint, length: number): string {
  return Array.from({ length }, (_, at) => NAME_LETTERS[Number((letters >> BigInt(6 * (length - 1 - at))) & 63n)]).join(
    '',
  );
}

export function moduleIdOf(number: UInt64): ModuleId {
  const name = nameOfLetters(BigInt(number) >> VERSION_BITS, NAME_LENGTH);
  return { name, version: Number(BigInt.asUintN(Number(VERSION_BITS), BigInt(number))) };
}

export function numberOfModule({ name, version }: ModuleId): bigint {
  const digits = [...name].map((letter) => NAME_LETTERS.indexOf(letter));
  if (digits.length !== NAME_LENGTH || digits.includes(-1)) throw new Error(`${name} is no name for a module's type`);
  return (digits.reduce((bits, digit) => (bits << 6n) | BigInt(digit), 0n) << VERSION_BITS) | BigInt(version);
}

/** Reads the series. As with `RdbInput`, all reading happens inside steps. */
export class ModuleInput {
  private readonly holder = new StringHolder();

  constructor(private readonly input: RdbInput) {}

  /** `read` is run again from its start if the bytes run out, so it must read all before it changes anything. */
  step<Result>(read: () => Result): Reading<Result> {
    return this.input.step(read);
  }

  steps(count: number, read: () => void): Reading<void> {
    return this.input.steps(count, () => void read());
  }

  unsigned(): UInt64 {
    // Redis's own writer marks signed numbers as unsigned too.
    const mark = this.input.length();
    ensure(mark === Mark.unsigned || mark === Mark.signed, "a module's value has something else in place of a number");
    return this.input.unsigned();
  }

  signed(): Int64 {
    return toInt64(BigInt.asIntN(64, BigInt(this.unsigned()))) as Int64;
  }

  float(): number {
    this.expect(Mark.float, 'a float');
    const { view, start } = this.input.raw(4, this.holder);
    return view.getFloat32(start, true);
  }

  double(): number {
    this.expect(Mark.double, 'a double');
    return this.input.double();
  }

  /** Borrowed until the next call or the end of the step. */
  string(): Slice {
    this.expect(Mark.string, 'a string');
    return this.input.string(this.holder);
  }

  end(): void {
    this.expect(Mark.end, 'its end');
  }

  /** The marks make it possible to pass over a series without knowing its module. */
  skipToEnd(): void {
    const { input, holder } = this;
    for (let mark = input.length(); mark !== Mark.end; mark = input.length()) {
      ensure(mark <= Mark.string, "a module's value has an unknown mark");
      if (mark === Mark.string) input.string(holder);
      else if (mark === Mark.double) input.double();
      else if (mark === Mark.float) input.int32();
      else input.unsigned();
    }
  }

  private expect(mark: number, what: string): void {
    ensure(this.input.length() === mark, `a module's value has something else in place of ${what}`);
  }
}

export class ModuleOutput {
  constructor(private readonly output: RdbOutput) {}

  unsigned(value: UInt64): void {
    this.output.length(Mark.unsigned);
    this.output.length(value);
  }

  signed(value: Int64): void {
    this.unsigned(value < 0 ? BigInt.asUintN(64, BigInt(value)) : value);
  }

  float(value: number): void {
    const bytes = Slice.allocate(4);
    bytes.view.setFloat32(0, value, true);
    this.output.length(Mark.float);
    this.output.raw(bytes);
  }

  double(value: number): void {
    this.output.length(Mark.double);
    this.output.double(value);
  }

  string(value: Slice): void {
    this.output.length(Mark.string);
    this.output.string(value);
  }

  end(): void {
    this.output.length(Mark.end);
  }
}
