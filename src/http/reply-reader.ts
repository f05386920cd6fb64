import { Slice } from '../bytes/slice.ts';

export const [STATUS, ERROR, INTEGER, ARRAY] = Buffer.from('+-:*');
const [BULK] = Buffer.from('$');
const [CR, MINUS, ZERO] = Buffer.from('\r-0');

/** Steps through RESP2 that this server wrote, so it does not check the syntax. An array's items are the steps after it. */
export class ReplyReader {
  /** The marker of the current value. */
  kind = 0;
  /** Its bytes: the text of a status, an error or a string, or the digits of an integer. */
  readonly text: Slice;
  /** The length of a string or an array, or -1 for a null. */
  size = 0;
  private at = 0;

  constructor(private readonly bytes: Buffer) {
    this.text = Slice.from(bytes);
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  next(): void {
    if (this.done) throw new Error('a command gave no reply');
    const { bytes, text } = this;
    const kind = bytes[this.at];
    let start = this.at + 1;
    let end = start;
    let size = 0;
    if (kind === BULK || kind === ARRAY) {
      for (; bytes[end] !== CR; end++) size = size * 10 + bytes[end] - ZERO;
      if (bytes[start] === MINUS) size = -1;
      else if (kind === BULK) {
        start = end + 2;
        end = start + size;
      }
    } else while (bytes[end] !== CR) end++;
    this.kind = kind;
    this.size = size;
    text.start = start;
    text.end = end;
    this.at = end + 2;
  }
}
