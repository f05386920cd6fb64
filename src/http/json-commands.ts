// Reads commands from a JSON body. `JSON.parse` would round a 64-bit integer, replace bytes that are not UTF-8, and build
// the whole body on the JavaScript heap, where one request could abort the process. Here a number keeps its digits, and
// each string is decoded where it stands, since no escape is shorter than the bytes that it stands for.

import { Slice } from '../bytes/slice.ts';
import type { HeapGuard } from '../engine/heap-guard.ts';
import { CommandList } from './command-list.ts';
import { badRequest, type Refusal } from './refusal.ts';

const [QUOTE, BACKSLASH, COMMA, OPEN, CLOSE, BRACE, SPACE, TAB, CR, LF, LETTER_U] = Buffer.from('"\\,[]{ \t\r\nu');
const ESCAPES = '"\\/bfnrt';
const ESCAPED = Buffer.from('"\\/\b\f\n\r\t');
const BYTE_ORDER_MARK = 0xefbbbf;
const LONGEST_LITERAL = 1024;
const LITERAL = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
/** A multiple of four characters. */
const BASE64_PIECE = 64 * 1024;

const isSpace = (byte: number): boolean => byte === SPACE || byte === LF || byte === CR || byte === TAB;

class CommandReader {
  readonly list: CommandList;
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly base64: boolean,
    heap: HeapGuard,
  ) {
    this.list = new CommandList(Slice.from(bytes), heap);
    if (bytes.length >= 3 && bytes.readUIntBE(0, 3) === BYTE_ORDER_MARK) this.at = 3;
  }

  readPipeline(): void {
    this.expect(OPEN, 'an array of commands');
    if (this.accept(CLOSE)) throw badRequest('empty pipeline request');
    do this.readCommand();
    while (this.accept(COMMA));
    this.expect(CLOSE, "',' or ']'");
  }

  readCommand(): void {
    this.expect(OPEN, 'a command as an array');
    if (this.accept(CLOSE)) throw badRequest('empty command');
    do this.accept(QUOTE) ? this.readString() : this.readLiteral();
    while (this.accept(COMMA));
    this.expect(CLOSE, "',' or ']'");
    this.list.endCommand();
  }

  expectEnd(): void {
    this.skipSpace();
    if (this.at < this.bytes.length) throw this.expected('the end of the body');
  }

  private readLiteral(): void {
    const { bytes, at: start } = this;
    if (bytes[start] === OPEN || bytes[start] === BRACE)
      throw badRequest(`unsupported arg type at byte ${start}: an argument is a string, a number or a boolean`);
    const limit = Math.min(bytes.length, start + LONGEST_LITERAL);
    let end = start;
    while (end < limit && bytes[end] !== COMMA && bytes[end] !== CLOSE && !isSpace(bytes[end])) end++;
    if (this.list.store.range(start, end).toInteger() === undefined) {
      const literal = bytes.toString('latin1', start, end);
      if (literal === 'null') throw badRequest('null args are not supported');
      if (!LITERAL.test(literal)) throw this.expected('a string, a number or a boolean');
    }
    this.list.addWord(start, end);
    this.at = end;
  }

  private readString(): void {
    const { bytes, at: start } = this;
    let end = start;
    let at = start;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[at]) {
      if (byte >= SPACE && byte !== BACKSLASH) {
        bytes[end++] = byte;
        at++;
        continue;
      }
      this.at = at;
      end = this.readEscape(end);
      at = this.at;
    }
    this.at = at + 1;
    this.list.addWord(start, this.base64 ? this.decodeBase64(start, end) : end);
  }

  /** Writes what the escape stands for at `end`, and returns the new end. */
  private readEscape(end: number): number {
    const { bytes } = this;
    if (bytes[this.at] !== BACKSLASH) throw this.expected("'\"'");
    if (bytes[this.at + 1] === LETTER_U) return end + bytes.write(this.readCharacter(), end);
    const index = ESCAPES.indexOf(String.fromCharCode(bytes[this.at + 1]));
    if (index < 0) throw this.expected('a known escape');
    this.at += 2;
    bytes[end] = ESCAPED[index];
    return end + 1;
  }

  /** Half a surrogate pair is written as U+FFFD. */
  private readCharacter(): string {
    const first = this.peekCodeUnit();
    if (first === undefined) throw this.expected('four hexadecimal digits after \\u');
    this.at += 6;
    const second = first >> 10 === 0xd800 >> 10 ? (this.peekCodeUnit() ?? 0) : 0;
    if (second >> 10 !== 0xdc00 >> 10) return String.fromCharCode(first);
    this.at += 6;
    return String.fromCharCode(first, second);
  }

  private peekCodeUnit(): number | undefined {
    const text = this.bytes.toString('latin1', this.at, this.at + 6);
    return /^\\u[0-9a-fA-F]{4}$/.test(text) ? Number.parseInt(text.slice(2), 16) : undefined;
  }

  /** Node skips what is not base64, which would store other bytes than the client meant. */
  private decodeBase64(start: number, end: number): number {
    let decodedEnd = start;
    for (let at = start; at < end; at += BASE64_PIECE) {
      const pieceEnd = Math.min(end, at + BASE64_PIECE);
      const piece = this.bytes.toString('latin1', at, pieceEnd);
      if (!BASE64.test(piece) || piece.length % 4 === 1 || (pieceEnd < end && piece.endsWith('=')))
        throw badRequest(`the string at byte ${start - 1} is not base64, as Respite-Encoding says`);
      decodedEnd += this.bytes.write(piece, decodedEnd, 'base64');
    }
    return decodedEnd;
  }

  private skipSpace(): void {
    while (this.at < this.bytes.length && isSpace(this.bytes[this.at])) this.at++;
  }

  private accept(byte: number): boolean {
    this.skipSpace();
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  private expect(byte: number, what: string): void {
    if (!this.accept(byte)) throw this.expected(what);
  }

  private expected(what: string): Refusal {
    return badRequest(`failed to parse the request body: expected ${what} at byte ${this.at}`);
  }
}

/** Reads one command, or with `several` an array of them. It overwrites `body`, and throws a Refusal. */
export function readCommands(body: Buffer, several: boolean, base64: boolean, heap: HeapGuard): CommandList {
  const reader = new CommandReader(body, base64, heap);
  if (several) reader.readPipeline();
  else reader.readCommand();
  reader.expectEnd();
  return reader.list;
}
