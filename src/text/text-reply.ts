import type { Int64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { type Bytes, Reply } from '../resp/reply.ts';

/** How one request spells the replies that its command can give. */
export interface Wording {
  readonly ok?: string;
  readonly missing?: string;
  integer?(value: Int64): string;
  value?(value: Slice, output: OutputBuffer): void;
}

function unexpected(): never {
  throw new Error('the command gave a reply that this protocol cannot express');
}

/** Writes a command's reply in the words of the request that it stands for. */
export class TextReply extends Reply {
  wording: Wording = {};

  constructor(
    private readonly output: OutputBuffer,
    private readonly errorWord: string,
  ) {
    super();
  }

  status(): void {
    this.output.text(this.wording.ok ?? unexpected());
  }

  error(message: string): void {
    this.output.text(`${this.errorWord} ${message.replace(/^ERR /, '').replace(/[\r\n]/g, ' ')}\n`);
  }

  integer(value: Int64): void {
    this.output.text(this.wording.integer?.(value) ?? unexpected());
  }

  bulk(value: Bytes): void {
    (this.wording.value ?? unexpected)(typeof value === 'string' ? Slice.from(value) : value, this.output);
  }

  null(): void {
    this.output.text(this.wording.missing ?? unexpected());
  }

  mark(): number {
    return this.output.length;
  }

  rewind(mark: number): void {
    this.output.truncate(mark);
  }

  readonly double = unexpected;
  readonly boolean = unexpected;
  readonly bigNumber = unexpected;
  readonly verbatim = unexpected;
  readonly nullArray = unexpected;
  readonly array = unexpected;
  readonly set = unexpected;
  readonly map = unexpected;
  readonly push = unexpected;
}
