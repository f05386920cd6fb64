import type { Slice } from '../bytes/slice.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { ARRAY, ERROR, INTEGER, type ReplyReader, STATUS } from './reply-reader.ts';

const [QUOTE, BACKSLASH, SPACE, LETTER_O, LETTER_K] = Buffer.from('"\\ OK');
/** A multiple of three bytes, so that only the last piece is padded. */
const BASE64_PIECE = 48 * 1024;

/** The length of the well-formed UTF-8 sequence that starts with a byte beyond ASCII, or 0 (Unicode, table 3-7). */
function sequenceLength(bytes: Buffer, at: number, end: number): number {
  const first = bytes[at];
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (first < 0xc2 || first > 0xf4 || at + length > end) return 0;
  const lowest = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const highest = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let i = 2; i < length; i++) if (bytes[at + i] >> 6 !== 2) return 0;
  return length;
}

const escapeOf = (byte: number): string =>
  byte >= 0x80 ? '\\ufffd' : JSON.stringify(String.fromCharCode(byte)).slice(1, -1);

const isOk = (text: Slice): boolean => text.length === 2 && text.at(0) === LETTER_O && text.at(1) === LETTER_K;

/** Rewrites replies as Upstash's JSON, from bytes to bytes: an integer keeps its digits, and no value enters the heap. */
export class JsonWriter {
  constructor(
    private readonly reader: ReplyReader,
    private readonly output: OutputBuffer,
    private readonly base64: boolean,
  ) {}

  /** Writes the reader's current reply as `{"result":…}` or `{"error":…}`. */
  writeOutcome(): void {
    const { reader, output } = this;
    if (reader.kind === STATUS && isOk(reader.text)) return output.text('{"result":"OK"}');
    if (reader.kind === ERROR) {
      output.text('{"error":');
      this.writeText(reader.text);
    } else {
      output.text('{"result":');
      this.writeValue();
    }
    output.text('}');
  }

  /** Writes all remaining replies as an array of outcomes. */
  writeOutcomes(): void {
    const { reader, output } = this;
    output.text('[');
    while (!reader.done) {
      reader.next();
      this.writeOutcome();
      if (!reader.done) output.text(',');
    }
    output.text(']');
  }

  /** It does not recurse, because a script decides how deep a reply is. */
  private writeValue(): void {
    const { reader, output } = this;
    if (reader.kind !== ARRAY) return this.writeLeaf();
    const itemsLeft: number[] = [];
    for (; ; reader.next()) {
      if (reader.kind === ARRAY && reader.size > 0) {
        output.text('[');
        itemsLeft.push(reader.size);
        continue;
      }
      this.writeLeaf();
      while (itemsLeft.length > 0 && --itemsLeft[itemsLeft.length - 1] === 0) {
        itemsLeft.pop();
        output.text(']');
      }
      if (itemsLeft.length === 0) return;
      output.text(',');
    }
  }

  private writeLeaf(): void {
    const { kind, size, text } = this.reader;
    if (size < 0) this.output.text('null');
    else if (kind === ARRAY) this.output.text('[]');
    else if (kind === INTEGER) this.output.slice(text);
    else if (this.base64) this.writeBase64(text);
    else this.writeText(text);
  }

  private writeBase64({ bytes, start, end }: Slice): void {
    this.output.text('"');
    for (let at = start; at < end; at += BASE64_PIECE)
      this.output.text(bytes.toString('base64', at, Math.min(end, at + BASE64_PIECE)));
    this.output.text('"');
  }

  /** Each byte that is not UTF-8 becomes U+FFFD. It uses `text` up. */
  private writeText(text: Slice): void {
    const { output } = this;
    const { bytes, end } = text;
    output.text('"');
    for (let at = text.start; at < end; ) {
      const byte = bytes[at];
      const isPlain = byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH;
      const length = byte >= 0x80 ? sequenceLength(bytes, at, end) : isPlain ? 1 : 0;
      at += length;
      if (length > 0) continue;
      text.end = at;
      output.slice(text);
      output.text(escapeOf(byte));
      text.start = ++at;
    }
    text.end = end;
    output.slice(text);
    output.text('"');
  }
}
