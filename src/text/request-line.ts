import { Slice } from '../bytes/slice.ts';
import { HttpRequestError, looksLikeHttp } from '../resp/http.ts';

export const [LF, CR] = Buffer.from('\n\r');
const [TAB, SPACE] = Buffer.from('\t ');
const BYTE_ORDER_MARK = Slice.from(Buffer.of(0xef, 0xbb, 0xbf));
/** No request has more, so further words are only counted. */
const KEPT_WORDS = 4;
/** Up to this length a loop beats the call into native code. */
const SHORT = 256;
const HTTP_START = /^[A-Z]+ (?:\/|https?:\/\/)/;

const isBlank = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CR);

/** The offset of the first `byte` from `from` on, or -1. */
export function indexOfByte(slice: Slice, byte: number, from = 0): number {
  const { bytes, start, length } = slice;
  const near = Math.min(length, from + SHORT);
  for (let at = from; at < near; at++) if (bytes[start + at] === byte) return at;
  return near === length ? -1 : slice.toBuffer().indexOf(byte, near);
}

/** The words of one line. They borrow the input's bytes. */
export class RequestLine {
  readonly words = Array.from({ length: KEPT_WORDS }, () => new Slice());
  count = 0;

  /** Splits the first `length` bytes of the input. */
  read(input: Slice, length: number): void {
    const { bytes, view, start } = input;
    const end = start + length;
    const marked = length >= BYTE_ORDER_MARK.length && BYTE_ORDER_MARK.standsAt(view, start);
    this.count = 0;
    for (let at = marked ? start + BYTE_ORDER_MARK.length : start; at < end; at++) {
      if (isBlank(bytes[at])) continue;
      const wordStart = at;
      while (at < end && !isBlank(bytes[at])) at++;
      if (this.count < KEPT_WORDS) this.words[this.count].point(bytes, view, wordStart, at);
      this.count++;
    }
  }

  release(): void {
    const { bytes, view } = new Slice();
    for (const word of this.words) word.point(bytes, view, 0, 0);
  }

  /** For a line that would pass as a request: `PUT /x HTTP/1.1` is HTTP, and `PUT version HTTP/1.1` is not. */
  get isHttpRequest(): boolean {
    if (this.count !== 3 || !(this.words[2].is('HTTP/1.1') || this.words[2].is('HTTP/1.0'))) return false;
    return HTTP_START.test(`${this.words[0]} ${this.words[1]}`);
  }
}

/** For a line that is no request. Of one that is too long only the start is known. */
export function rejectHttp(line: Slice, complete: boolean): void {
  const text = line.toString();
  if (looksLikeHttp(text) || (!complete && HTTP_START.test(text))) throw new HttpRequestError();
}
