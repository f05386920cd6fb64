// Checks a client's JSON and makes it canonical, in one pass that builds no values. If it is canonical already, the
// result is the input itself. Otherwise the stretches between the differences are copied as a whole.

import { isUtf8 } from 'node:buffer';
import { ReplyError } from '../../base/errors.ts';
import { INT64_MIN, UINT64_MAX } from '../../base/int64.ts';
import type { Random } from '../../base/random.ts';
import { NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import {
  CanonicalCheck,
  FEW_MEMBERS,
  fingerprintOf,
  firstMarked,
  HIGH_BITS,
  isShortestDecimal,
  SAFE_INTEGER_DIGITS,
  specialBytesOf,
  UNSURE,
} from './canonical.ts';
import { type FloatType, roundTo } from './floats.ts';
import { longestTextAt, MAX_DEPTH, MAX_DOCUMENT_BYTES, tooLarge } from './limits.ts';
import { formatFloat } from './numbers.ts';
import { withoutRepeatedNames } from './repeated-names.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  escapedBy,
  escapeOf,
  flatText,
  isDigit,
  type JsonText,
  LETTER_E,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  LETTER_U,
  MINUS,
  needsEscape,
  OPEN_ARRAY,
  OPEN_OBJECT,
  PLUS,
  POINT,
  QUOTE,
  ZERO,
} from './text.ts';
import { TextBuffer } from './text-buffer.ts';

const END = -1;
const SPACE = 0x20;
const SLASH = 0x2f;
const LOWER_CASE = 0x20;
const LONGEST_INTEGER = 20;
const FIRST_MEMBERS = 1024;

/** The text is not JSON. The message has no code, as most commands answer with it. */
export class JsonSyntaxError extends ReplyError {}

const isSpace = (byte: number): boolean => byte === SPACE || byte === 0x0a || byte === 0x0d || byte === 0x09;

function doubled(array: Uint32Array): Uint32Array<ArrayBuffer> {
  const grown = new Uint32Array(array.length * 2);
  grown.set(array);
  return grown;
}

/** Each method that reads takes the offset at which to start, and returns the one at which it stopped. */
export class JsonParser {
  private readonly canonical = new CanonicalCheck();
  private input = NO_MEMORY;
  /** Those of `input`, which are read for every token. */
  private view = NO_MEMORY.view;
  private end = 0;
  private floatType: FloatType | undefined = undefined;
  /** It is made at the first difference. The input from `copied` on is not in it yet. */
  private output: TextBuffer | undefined = undefined;
  private copied = 0;
  private rewrites = 0;
  private depth = 0;
  private branches = 0;
  private hasTypedArrays = false;
  /** `HIGH_BITS` until the input is known to be UTF-8, and then 0. */
  private uncheckedBits = HIGH_BITS;
  /** For each member of the objects that are open: where it starts in the result, and its name's fingerprint. */
  private starts = new Uint32Array(FIRST_MEMBERS);
  private readonly fingerprints = new Int32Array(FEW_MEMBERS * MAX_DEPTH);
  private members = 0;

  constructor(private readonly random: Random) {}

  /** With `floatType`, every array of numbers gets that type. The result may borrow from `input`. */
  parse(input: Slice, floatType?: FloatType): JsonText {
    const depth = floatType ? UNSURE : this.canonical.depthOf(input);
    return depth === UNSURE ? this.read(input, floatType) : flatText(input, depth);
  }

  private read(input: Slice, floatType: FloatType | undefined): JsonText {
    if (input.length > MAX_DOCUMENT_BYTES) throw tooLarge('document', MAX_DOCUMENT_BYTES);
    this.input = input;
    this.view = input.view;
    this.end = input.end;
    this.floatType = floatType;
    this.copied = input.start;
    this.rewrites = this.depth = this.branches = this.members = 0;
    this.hasTypedArrays = false;
    this.uncheckedBits = HIGH_BITS;
    try {
      const end = this.spaces(this.value(input.start, 0));
      if (end < input.end) this.fail('trailing characters', end);
      const { depth, hasTypedArrays, branches } = this;
      return { text: this.resultUpTo(end), depth, hasTypedArrays, branches };
    } finally {
      this.input = NO_MEMORY;
      this.view = NO_MEMORY.view;
      this.output = undefined;
      if (this.starts.length > FIRST_MEMBERS) this.starts = new Uint32Array(FIRST_MEMBERS);
    }
  }

  private value(at: number, depth: number): number {
    return this.peek(at) === QUOTE ? this.string(at) : this.unquoted(at, depth);
  }

  /** It stands apart so that `value` is small enough for V8 to inline. */
  private unquoted(at: number, depth: number): number {
    const byte = this.peek(at);
    if (isDigit(byte) || byte === MINUS) return this.number(at);
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) return this.container(at, depth);
    if (byte === LETTER_T) return this.word(at, 'true');
    if (byte === LETTER_F) return this.word(at, 'false');
    if (byte === LETTER_N) return this.word(at, 'null');
    if (isSpace(byte)) return this.value(this.spaces(at), depth);
    return this.expected('expected value', 'a value', at);
  }

  private container(start: number, depth: number): number {
    if (depth === MAX_DEPTH) this.fail('recursion limit exceeded', start);
    if (depth >= this.depth) this.depth = depth + 1;
    const opening = this.placeOf(start);
    const end = this.peek(start) === OPEN_OBJECT ? this.object(start, depth) : this.array(start, depth);
    if (this.placeOf(end) - opening > longestTextAt(depth)) this.branches++;
    return end;
  }

  private array(start: number, depth: number): number {
    const opening = this.placeOf(start);
    let at = this.spaces(start + 1);
    if (this.peek(at) === CLOSE_ARRAY) return at + 1;
    let type = this.floatType;
    for (;;) {
      if (type && !isDigit(this.peek(at)) && this.peek(at) !== MINUS) type = undefined;
      at = this.spaces(type ? this.number(at, type) : this.value(at, depth + 1));
      const next = this.peek(at);
      if (next === CLOSE_ARRAY) break;
      if (next !== COMMA) this.expected('expected `,` or `]`', 'a list', at);
      at = this.spaces(at + 1);
      if (this.peek(at) === CLOSE_ARRAY) this.fail('trailing comma', at);
    }
    if (type) {
      this.outputUpTo(at).memory.bytes[opening] = type.opening;
      this.hasTypedArrays = true;
    }
    return at + 1;
  }

  private object(start: number, depth: number): number {
    let at = this.spaces(start + 1);
    if (this.peek(at) === CLOSE_OBJECT) return at + 1;
    if (this.peek(at) !== QUOTE) this.expected('key must be a string', 'an object', at);
    const first = this.members;
    let mayRepeat = false;
    for (let count = 0; ; count++) {
      this.noteMember(at);
      const { rewrites } = this;
      const nameEnd = this.string(at);
      mayRepeat ||= rewrites !== this.rewrites || this.seemsRepeated(at, nameEnd, depth, count);
      at = this.peek(nameEnd) === COLON ? nameEnd : this.colon(nameEnd);
      at = this.value(at + 1, depth + 1);
      if (this.peek(at) !== COMMA) {
        at = this.spaces(at);
        if (this.peek(at) === CLOSE_OBJECT) break;
        if (this.peek(at) !== COMMA) this.expected('expected `,` or `}`', 'an object', at);
      }
      at = this.peek(at + 1) === QUOTE ? at + 1 : this.nextName(at + 1);
    }
    if (mayRepeat) this.dropRepeatedNames(first, at + 1);
    this.members = first;
    return at + 1;
  }

  private colon(start: number): number {
    const at = this.spaces(start);
    return this.peek(at) === COLON ? at : this.expected('expected `:`', 'an object', at);
  }

  private nextName(start: number): number {
    const at = this.spaces(start);
    if (this.peek(at) === CLOSE_OBJECT) this.fail('trailing comma', at);
    return this.peek(at) === QUOTE ? at : this.expected('key must be a string', 'a value', at);
  }

  private noteMember(at: number): void {
    if (this.members === this.starts.length) this.starts = doubled(this.starts);
    this.starts[this.members++] = this.placeOf(at);
  }

  private seemsRepeated(start: number, end: number, depth: number, earlier: number): boolean {
    if (earlier === FEW_MEMBERS) return true;
    const { fingerprints } = this;
    const first = depth * FEW_MEMBERS;
    const fingerprint = fingerprintOf(this.view, start, end);
    fingerprints[first + earlier] = fingerprint;
    for (let index = first; index < first + earlier; index++) if (fingerprints[index] === fingerprint) return true;
    return false;
  }

  private dropRepeatedNames(first: number, end: number): void {
    const starts = this.starts.subarray(first, this.members);
    const unique = withoutRepeatedNames(this.resultUpTo(end), starts, this.random);
    if (!unique) return;
    const output = this.outputUpTo(end);
    output.length = starts[0] - 1;
    output.append(unique);
  }

  private string(start: number): number {
    const at = this.plainRun(start + 1);
    return this.peek(at) === QUOTE ? at + 1 : this.restOfString(at);
  }

  private restOfString(start: number): number {
    for (let at = start; ; at = this.plainRun(at)) {
      const byte = this.peek(at);
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) at = this.escape(at);
      else if (byte < SPACE)
        this.expected('control character (\\u0000-\\u001F) found while parsing a string', 'a string', at);
      else {
        if (byte >= 0x80) this.ensureUtf8();
        at++;
      }
    }
  }

  /** Passes over a string's ordinary bytes, four at a time. It may stop early near the end of the input. */
  private plainRun(start: number): number {
    const { view, end, uncheckedBits } = this;
    let at = start;
    for (; at + 4 <= end; at += 4) {
      const word = view.getInt32(at, true);
      const found = specialBytesOf(word) | (word & uncheckedBits);
      if (found !== 0) return at + firstMarked(found);
    }
    return at;
  }

  private escape(start: number): number {
    const letter = this.peek(start + 1);
    if (letter === LETTER_U) return this.unicodeEscape(start);
    if (letter === SLASH) return this.rewrite(start, start + 2, '/');
    return letter !== END && escapedBy(letter) >= 0
      ? start + 2
      : this.expected('invalid escape', 'a string', start + 1);
  }

  private unicodeEscape(start: number): number {
    let end = start + 6;
    let code = this.hexadecimal(start + 2);
    if (code >= 0xd800 && code <= 0xdfff) {
      if (code >= 0xdc00) this.fail('lone leading surrogate in hex escape', end - 1);
      if (this.peek(end) !== BACKSLASH || this.peek(end + 1) !== LETTER_U)
        this.fail('unexpected end of hex escape', end);
      const low = this.hexadecimal(end + 2);
      end += 6;
      if (low < 0xdc00 || low > 0xdfff) this.fail('lone leading surrogate in hex escape', end - 1);
      code = 0x10000 + ((code - 0xd800) << 10) + low - 0xdc00;
    }
    const text = needsEscape(code) ? escapeOf(code) : Buffer.from(String.fromCodePoint(code)).toString('latin1');
    return this.rewrite(start, end, text);
  }

  private hexadecimal(start: number): number {
    let code = 0;
    for (let at = start; at < start + 4; at++) {
      const digit = Number.parseInt(String.fromCharCode(this.peek(at)), 16);
      if (Number.isNaN(digit)) this.expected('invalid escape', 'a string', start + 3);
      code = code * 16 + digit;
    }
    return code;
  }

  private number(start: number, type?: FloatType): number {
    const first = this.peek(start) === MINUS ? start + 1 : start;
    const point = this.digits(first);
    const startsWithZero = this.peek(first) === ZERO;
    if (startsWithZero && point > first + 1) this.fail('invalid number', first + 1);
    const end = this.peek(point) === POINT ? this.digits(point + 1) : point;
    if ((this.peek(end) | LOWER_CASE) === LETTER_E) {
      const sign = this.peek(end + 1);
      return this.float(start, this.digits(sign === PLUS || sign === MINUS ? end + 2 : end + 1), type);
    }
    if (type) return this.float(start, end, type);
    if (end > point) return isShortestDecimal(this.view, first, point, end) ? end : this.float(start, end);
    if (startsWithZero && first > start) return this.float(start, end);
    return end - first <= SAFE_INTEGER_DIGITS || this.fitsIn64Bits(start, end) ? end : this.float(start, end);
  }

  private fitsIn64Bits(start: number, end: number): boolean {
    if (end - start > LONGEST_INTEGER) return false;
    const value = BigInt(this.input.bytes.toString('latin1', start, end));
    return value >= INT64_MIN && value <= UINT64_MAX;
  }

  private float(start: number, end: number, type?: FloatType): number {
    const given = this.input.bytes.toString('latin1', start, end);
    let value = Number(given);
    if (!Number.isFinite(value)) this.fail('number out of range', end - 1);
    if (type) value = roundTo(type, value);
    if (!Number.isFinite(value)) this.fail(`value out of range for ${type?.name}`, end);
    const text = formatFloat(value);
    return text === given ? end : this.rewrite(start, end, text);
  }

  private digits(start: number): number {
    const { view, end } = this;
    let at = start;
    while (at < end && isDigit(view.getUint8(at))) at++;
    return at > start ? at : this.expected('invalid number', 'a value', at);
  }

  private word(start: number, word: string): number {
    for (let index = 1; index < word.length; index++) {
      if (this.peek(start + index) !== word.charCodeAt(index))
        this.expected('expected ident', 'a value', start + index);
    }
    return start + word.length;
  }

  private spaces(at: number): number {
    return this.peek(at) > SPACE ? at : this.dropSpaces(at);
  }

  private dropSpaces(start: number): number {
    let end = start;
    while (isSpace(this.peek(end))) end++;
    return end > start ? this.rewrite(start, end, '') : end;
  }

  private peek(at: number): number {
    return at < this.end ? this.view.getUint8(at) : END;
  }

  /** Where the input's byte at this offset will stand in the result. */
  private placeOf(at: number): number {
    return (this.output?.length ?? 0) + at - this.copied;
  }

  private rewrite(start: number, end: number, text: string): number {
    this.outputUpTo(start).latin1(text);
    this.copied = end;
    this.rewrites++;
    return end;
  }

  private outputUpTo(at: number): TextBuffer {
    this.output ??= new TextBuffer('document', MAX_DOCUMENT_BYTES, this.input.length);
    this.output.appendRange(this.input, this.copied, at);
    this.copied = at;
    return this.output;
  }

  private resultUpTo(at: number): Slice {
    return this.output ? this.outputUpTo(at).content : this.input.range(0, at - this.input.start);
  }

  private ensureUtf8(): void {
    if (this.uncheckedBits !== 0 && !isUtf8(this.input.toBuffer()))
      throw new ReplyError("Couldn't parse as UTF-8 string");
    this.uncheckedBits = 0;
  }

  private expected(fault: string, unfinished: string, at: number): never {
    return this.fail(at < this.input.end ? fault : `EOF while parsing ${unfinished}`, at);
  }

  private fail(fault: string, at: number): never {
    this.ensureUtf8();
    const { bytes, start, end } = this.input;
    let [line, column] = [1, 0];
    for (let offset = start; offset <= at && offset < end; offset++) {
      column = bytes[offset] === 0x0a ? 0 : column + 1;
      if (column === 0) line++;
    }
    throw new JsonSyntaxError(`${fault} at line ${line} column ${column}`);
  }
}
