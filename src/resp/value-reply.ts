import { formatDouble } from '../base/doubles.ts';
import { ReplyError } from '../base/errors.ts';
import type { Int64 } from '../base/int64.ts';
import { type Bytes, Reply } from './reply.ts';
import { oneLine } from './resp-writer.ts';

/** A reply in RESP2's shapes: a status is a string, a bulk string a Buffer, a map a flat array. */
export type ReplyValue = null | string | Int64 | Buffer | ReplyError | ReplyValue[];

/** Collects replies as JavaScript values, for a caller inside the process. */
export class ValueReply extends Reply {
  /** What was answered so far, oldest first. The caller takes replies out. */
  readonly values: ReplyValue[] = [];
  private readonly open: { readonly items: ReplyValue[]; readonly length: number }[] = [];
  /** The array that each value went into, so that `rewind` can take it out again. */
  private readonly journal: { readonly items: ReplyValue[]; readonly length: number }[] = [];

  status(text: string): void {
    this.add(oneLine(text));
  }

  error(message: string): void {
    this.add(new ReplyError(oneLine(message)));
  }

  integer(value: Int64): void {
    this.add(value);
  }

  bulk(value: Bytes): void {
    this.add(typeof value === 'string' ? Buffer.from(value, 'latin1') : Buffer.from(value.toBuffer()));
  }

  double(value: number): void {
    this.bulk(formatDouble(value));
  }

  boolean(value: boolean): void {
    this.flag(value);
  }

  bigNumber(digits: string): void {
    this.bulk(digits);
  }

  verbatim(text: string): void {
    this.bulk(text);
  }

  null(): void {
    this.add(null);
  }

  nullArray(): void {
    this.add(null);
  }

  array(length: number): void {
    const items: ReplyValue[] = [];
    this.add(items);
    this.open.push({ items, length });
  }

  set(length: number): void {
    this.array(length);
  }

  map(pairs: number): void {
    this.array(pairs * 2);
  }

  push(length: number): void {
    this.array(length);
  }

  mark(): number {
    if (!this.innermostOpen()) this.journal.length = 0;
    return this.journal.length;
  }

  rewind(mark: number): void {
    const undone = this.journal.splice(mark);
    // The journal cannot tell which array is open while that array is still empty.
    if (undone.length === 0) return;
    for (const { items } of undone) items.pop();
    this.open.length = 0;
    for (const parent of new Set([...this.journal, ...undone.slice(0, 1)])) {
      if (parent.items !== this.values) this.open.push(parent);
    }
  }

  private innermostOpen(): (typeof this.open)[number] | undefined {
    let parent = this.open.at(-1);
    while (parent && parent.items.length === parent.length) {
      this.open.pop();
      parent = this.open.at(-1);
    }
    return parent;
  }

  private add(value: ReplyValue): void {
    const parent = this.innermostOpen() ?? { items: this.values, length: Infinity };
    parent.items.push(value);
    this.journal.push(parent);
  }
}
