import { splitWords } from '../base/quoting.ts';
import { Slice } from '../bytes/slice.ts';
import { Args } from './args.ts';
import { HttpRequestError, looksLikeHttp } from './http.ts';

/** The longest inline request, and the longest line that declares a length. */
export const MAX_LINE_BYTES = 64 * 1024;
/** The words of a request are bounded, because each costs a slice on the JavaScript heap. */
const MAX_WORDS = 2 ** 23;
const MAX_DECLARED_WORDS = 2 ** 31 - 1;
const MAX_WORDS_BEFORE_LOGIN = 10;
const MAX_BULK_BYTES_BEFORE_LOGIN = 16 * 1024;
const REUSED_WORDS = 1024;
/** An idle connection keeps no more slices than this, because there may be thousands of connections. */
const IDLE_WORDS = 64;

const LF = 10;
const CR = 13;
const DOLLAR = 36;
const STAR = 42;
const ZERO = 48;
const INCOMPLETE = -1;

/** Reads a length from 1 to 99 out of a header's first four bytes, or returns 0. Most words are that short. */
function shortLength(head: number): number {
  const first = ((head >> 8) & 0xff) - ZERO;
  if ((head & 0xff) !== DOLLAR || first < 1 || first > 9) return 0;
  const second = ((head >> 16) & 0xff) - ZERO;
  if (second === CR - ZERO) return first;
  return second >= 0 && second <= 9 && head >>> 24 === CR ? first * 10 + second : 0;
}

/** The bytes can never become a request. The connection gets the message and is closed. */
export class ProtocolError extends Error {}

/** Reads requests, as arrays or inline, from one connection's bytes. */
export class RequestParser {
  maxBulkBytes = 512 * 2 ** 20;
  /** A client that has not logged in may send only small requests. */
  loggedIn = true;
  /** The request that `parse` found. It borrows the input's bytes, and has no words for an empty request. */
  args = new Args();
  /** How much of an incomplete request has been checked already, so that no byte is looked at over and over. */
  private checkedBytes = 0;
  private checkedWords = 0;
  private declaredWords = 0;
  /** The number on the line that `readLength` last read, or NaN if the line held no number. */
  private length = 0;

  constructor(
    /**
     * Called before slices are made for a request of many words. If it throws, `parse` skips the request and throws
     * too.
     */
    private readonly ensureRoomForWords?: (count: number) => void,
  ) {}

  /**
   * Consumes one request, and throws for bad input. Returns false and consumes nothing while the request is incomplete.
   */
  parse(input: Slice): boolean {
    if (input.start === input.end) return false;
    const end = input.bytes[input.start] === STAR ? this.parseArray(input) : this.parseInline(input);
    if (end === INCOMPLETE) return false;
    input.start = end;
    this.checkedBytes = 0;
    return true;
  }

  /** Forgets an incomplete request. */
  restart(): void {
    this.checkedBytes = 0;
  }

  /** Lets go of the last request's words, which would keep a large buffer alive. */
  release(): void {
    this.args.words = [];
    this.args.count = 0;
  }

  /** Call when the connection has no more to serve for now. */
  rest(): void {
    if (this.args.words.length > IDLE_WORDS) this.release();
  }

  private parseArray(input: Slice): number {
    // The input may have moved since the request began, so its words are recorded only once all of it is here.
    if (this.checkedBytes > 0) {
      if (this.readWords(input, input.start + this.checkedBytes, this.checkedWords, false) === INCOMPLETE) {
        return INCOMPLETE;
      }
    }
    const at = this.readLength(input, input.start + 1, 'too big mbulk count string');
    if (at === INCOMPLETE) return INCOMPLETE;
    const count = this.length;
    if (!(count <= MAX_DECLARED_WORDS)) throw new ProtocolError('invalid multibulk length');
    if (count > MAX_WORDS_BEFORE_LOGIN && !this.loggedIn) {
      throw new ProtocolError('unauthenticated multibulk length');
    }
    if (this.args.words.length > REUSED_WORDS) this.release();
    this.declaredWords = Math.max(count, 0) | 0;
    if (count > REUSED_WORDS && !this.admitLongRequest(input, at)) return INCOMPLETE;
    this.args.count = this.declaredWords;
    return this.readWords(input, at, 0, true);
  }

  /** Returns false while the request is incomplete, because words that are only declared must cost no memory. */
  private admitLongRequest(input: Slice, firstWord: number): boolean {
    const end = this.readWords(input, firstWord, 0, false);
    if (end === INCOMPLETE) return false;
    try {
      this.ensureRoomForWords?.(this.declaredWords);
      return true;
    } catch (refusal) {
      input.start = end;
      this.restart();
      throw refusal;
    }
  }

  private readWords(input: Slice, from: number, firstIndex: number, record: boolean): number {
    const { bytes, view, end } = input;
    const { words } = this.args;
    let at = from;
    for (let index = firstIndex; index < this.declaredWords; index++) {
      if (index === MAX_WORDS) throw new ProtocolError(`more than ${MAX_WORDS} arguments`);
      let length = at + 5 <= end ? shortLength(view.getInt32(at, true)) : 0;
      let start = at + (length < 10 ? 4 : 5);
      if (length === 0) {
        start = at < end ? this.readBulkHeader(input, at) : INCOMPLETE;
        length = this.length | 0;
      }
      if (start === INCOMPLETE || start + length + 2 > end) {
        this.checkedBytes = at - input.start;
        this.checkedWords = index;
        return INCOMPLETE;
      }
      const wordEnd = (start + length) | 0;
      if (record) {
        if (index === words.length) words.push(new Slice());
        words[index].point(bytes, view, start, wordEnd);
      }
      at = wordEnd + 2;
    }
    return at;
  }

  private readBulkHeader(input: Slice, at: number): number {
    const marker = input.bytes[at];
    const start = this.readLength(input, marker === DOLLAR ? at + 1 : at, 'too big bulk count string');
    if (start === INCOMPLETE) return INCOMPLETE;
    if (marker !== DOLLAR) throw new ProtocolError(`expected '$', got '${String.fromCharCode(marker)}'`);
    const { length } = this;
    if (!(length >= 0 && length <= this.maxBulkBytes)) throw new ProtocolError('invalid bulk length');
    if (length > MAX_BULK_BYTES_BEFORE_LOGIN && !this.loggedIn) throw new ProtocolError('unauthenticated bulk length');
    return start;
  }

  /** Reads the number at `from` into `length`, and returns where the next line starts. */
  private readLength(input: Slice, from: number, tooLong: string): number {
    const { bytes, end } = input;
    // Nearly every length is a few digits without a leading zero.
    const last = Math.min(end - 1, from + 9);
    let value = 0;
    for (let at = from; at < last; at++) {
      const digit = bytes[at] - ZERO;
      if (digit === CR - ZERO && value > 0) {
        this.length = value;
        return at + 2;
      }
      if (digit < 0 || digit > 9 || value + digit === 0) break;
      value = value * 10 + digit;
    }
    return this.readUnusualLength(input, from, tooLong);
  }

  private readUnusualLength(input: Slice, from: number, tooLong: string): number {
    const line = input.range(from - input.start);
    const lineLength = line.toBuffer().indexOf(CR);
    if (lineLength < 0 && line.length >= MAX_LINE_BYTES) throw new ProtocolError(tooLong);
    if (lineLength < 0 || lineLength + 2 > line.length) return INCOMPLETE;
    this.length = Number(line.range(0, lineLength).toInteger());
    return from + lineLength + 2;
  }

  private parseInline(input: Slice): number {
    const lineLength = input.toBuffer().indexOf(LF, this.checkedBytes);
    if ((lineLength < 0 ? input.length : lineLength) > MAX_LINE_BYTES)
      throw new ProtocolError('too big inline request');
    if (lineLength < 0) {
      this.checkedBytes = input.length;
      return INCOMPLETE;
    }
    const line = input.range(0, lineLength).toString();
    if (looksLikeHttp(line)) throw new HttpRequestError();
    const words = splitWords(line);
    if (!words) throw new ProtocolError('unbalanced quotes in request');
    this.args.words = Args.from(words).words;
    this.args.count = words.length;
    return input.start + lineLength + 1;
  }
}
