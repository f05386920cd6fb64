import type { Int64 } from '../base/int64.ts';
import type { Slice } from '../bytes/slice.ts';

export type RespVersion = 2 | 3;

/** Users' bytes: a slice, or a latin1 string. */
export type Bytes = Slice | string;

/**
 * What a handler answers through, in RESP3's types. An aggregate is announced with its size, and its items follow.
 * A slice is consumed before the call returns.
 */
export abstract class Reply {
  protocol: RespVersion = 2;

  abstract status(text: string): void;
  /** `message` starts with its code, such as `ERR`. */
  abstract error(message: string): void;
  abstract integer(value: Int64): void;
  abstract bulk(value: Bytes): void;
  abstract double(value: number): void;
  abstract boolean(value: boolean): void;
  abstract bigNumber(digits: string): void;
  /** Text meant for people, such as INFO's. */
  abstract verbatim(text: string, format?: string): void;
  abstract null(): void;
  /** The null that RESP2 spells as a missing array. */
  abstract nullArray(): void;
  abstract array(length: number): void;
  abstract set(length: number): void;
  /** Followed by `pairs` keys and values, in turn. */
  abstract map(pairs: number): void;
  abstract push(length: number): void;

  /** A point to which `rewind` takes the reply back, so that a handler that fails leaves no half answer. */
  abstract mark(): number;
  abstract rewind(mark: number): void;

  ok(): void {
    this.status('OK');
  }

  /**
   * Sends an attribute, which is a remark before the next reply. Only a RESP3 connection can carry one, so elsewhere
   * `writeValue` does not run.
   */
  attribute(_name: string, _writeValue: () => void): void {}

  /** A double whose digits are given, because it has more of them than a JavaScript number holds. */
  decimal(digits: string): void {
    if (this.protocol === 2) this.bulk(digits);
    else this.double(Number(digits));
  }

  /** Answers the integer 1 or 0, in RESP3 as in RESP2. */
  flag(value: boolean): void {
    this.integer(value ? 1 : 0);
  }

  bulkOrNull(value: Bytes | undefined): void {
    if (value === undefined) this.null();
    else this.bulk(value);
  }

  bulks(values: readonly Bytes[]): void {
    this.array(values.length);
    for (const value of values) this.bulk(value);
  }

  /** Members with scores, or fields with values: flat in RESP2, nested in RESP3. Open each with `pair`. */
  pairs(count: number): void {
    this.array(this.protocol === 2 ? count * 2 : count);
  }

  pair(): void {
    if (this.protocol === 3) this.array(2);
  }

  /** A map that RESP2 spells as an array of pairs, as XREAD's. Open each key and value with `nestedMapEntry`. */
  nestedMap(count: number): void {
    if (this.protocol === 2) this.array(count);
    else this.map(count);
  }

  nestedMapEntry(): void {
    if (this.protocol === 2) this.array(2);
  }
}
