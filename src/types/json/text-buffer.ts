import { writeLatin1 } from '../../bytes/digits.ts';
import { Slice } from '../../bytes/slice.ts';
import { MAX_DOCUMENT_BYTES, tooLarge } from './limits.ts';
import { escapeOf, needsEscape, QUOTE } from './text.ts';

const FIRST_BYTES = 256;
const MAX_KEPT_BYTES = 2 ** 20;

/** Bytes that grow at their end, outside the JavaScript heap. Passing the limit is an error reply that names `what`. */
export class TextBuffer {
  memory = new Slice();
  length = 0;
  private readonly source = new Slice();

  constructor(
    private readonly what = 'document',
    private readonly limit = MAX_DOCUMENT_BYTES,
    private readonly firstBytes = FIRST_BYTES,
    /** Is asked before the buffer grows, and throws to refuse. */
    private readonly ensureRoom?: (bytes: number) => void,
  ) {}

  /** Adds `count` bytes for the caller to fill, and returns where they start. It may replace `memory`. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.memory.end) this.grow(start + count);
    this.length = start + count;
    return start;
  }

  byte(byte: number): void {
    const at = this.extend(1);
    this.memory.bytes[at] = byte;
  }

  latin1(text: string): void {
    const at = this.extend(text.length);
    writeLatin1(this.memory.bytes, at, text);
  }

  append(text: Slice): void {
    const at = this.extend(text.length);
    this.memory.write(text, at);
  }

  /** `start` and `end` are offsets in the whole buffer that `from` lies in. */
  appendRange(from: Slice, start: number, end: number): void {
    this.append(this.source.point(from.bytes, from.view, start, end));
    this.source.point(this.memory.bytes, this.memory.view, 0, 0);
  }

  /** Appends UTF-8 bytes as a canonical JSON string. */
  quoted(plain: Slice): void {
    this.byte(QUOTE);
    let copied = plain.start;
    for (let at = copied; at < plain.end; at++) {
      if (!needsEscape(plain.bytes[at])) continue;
      this.appendRange(plain, copied, at);
      this.latin1(escapeOf(plain.bytes[at]));
      copied = at + 1;
    }
    this.appendRange(plain, copied, plain.end);
    this.byte(QUOTE);
  }

  /** Borrowed until `clear`. */
  get content(): Slice {
    return this.memory.range(0, this.length);
  }

  clear(): void {
    this.length = 0;
    if (this.memory.end <= MAX_KEPT_BYTES) return;
    this.memory = new Slice();
    this.source.point(this.memory.bytes, this.memory.view, 0, 0);
  }

  private grow(needed: number): void {
    if (needed > this.limit) throw tooLarge(this.what, this.limit);
    this.ensureRoom?.(needed);
    const grown = Slice.allocate(Math.min(Math.max(this.firstBytes, needed * 2), this.limit));
    grown.write(this.content);
    this.memory = grown;
  }
}

export function quote(plain: Slice): Slice {
  const buffer = new TextBuffer();
  buffer.quoted(plain);
  return buffer.content;
}
