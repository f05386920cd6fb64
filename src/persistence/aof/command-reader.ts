import { messageOf } from '../../base/errors.ts';
import { quote } from '../../base/quoting.ts';
import { Slice } from '../../bytes/slice.ts';
import { Args } from '../../resp/args.ts';
import { DataFileError } from '../load.ts';

const [LF, CR, HASH, DOLLAR, ASTERISK, ZERO] = Buffer.from('\n\r#$*0');
const MAX_LENGTH = 2 ** 30;
/** A command's declared number of words is believed only once this many have really arrived. */
const MANY_WORDS = 1024;
const MAX_DIGITS = 10;
const MAX_ANNOTATION_BYTES = 64 * 1024;

/** Splits a log into commands. Unlike a client's requests, it may hold annotations, and nothing inline. */
export class CommandReader {
  /** Where in the file the last whole command or annotation ends. */
  wholeUpTo: number;
  /** Where the command that `next` returned starts. */
  commandOffset = 0;
  private input = new Slice();
  private inputOffset: number;
  private at = 0;
  /** Chunks wait here until there are `needed` bytes, so that a long value is copied together once. */
  private waiting: Buffer[] = [];
  private waitingBytes = 0;
  private needed = 0;
  private words: Slice[] = [];
  private count = 0;

  constructor(
    private readonly path: string,
    offset: number,
    /** Throws if a command cannot have so many words. */
    private readonly ensureRoomForWords: (count: number) => void = () => {},
  ) {
    this.wholeUpTo = offset;
    this.inputOffset = offset;
  }

  feed(chunk: Buffer): void {
    this.waiting.push(Buffer.from(chunk));
    this.waitingBytes += chunk.length;
    if (this.input.length - this.at + this.waitingBytes < this.needed) return;
    this.input = Slice.from(Buffer.concat([this.input.bytes.subarray(this.at), ...this.waiting]));
    this.inputOffset += this.at;
    this.at = 0;
    this.waiting = [];
    this.waitingBytes = 0;
    this.needed = 0;
  }

  /** Returns the next command, or undefined if it needs more bytes. */
  next(): Args | undefined {
    if (this.count === 0 && !this.startCommand()) return undefined;
    while (this.words.length < this.count) if (!this.readWord()) return undefined;
    const args = new Args(this.words);
    this.words = [];
    this.count = 0;
    this.wholeUpTo = this.inputOffset + this.at;
    return args;
  }

  private startCommand(): boolean {
    while (this.input.bytes[this.at] === HASH) if (!this.skipAnnotation()) return false;
    const start = this.at;
    const count = this.readHeader(ASTERISK);
    if (count === 0) throw this.damage(start, 'a command has no words');
    this.commandOffset = this.inputOffset + start;
    this.count = count ?? 0;
    return count !== undefined;
  }

  private skipAnnotation(): boolean {
    const end = this.input.bytes.indexOf(LF, this.at);
    if ((end < 0 ? this.input.length : end) - this.at > MAX_ANNOTATION_BYTES) {
      throw this.damage(this.at, 'an annotation is longer than 64 KB');
    }
    if (end < 0) return false;
    this.at = end + 1;
    this.wholeUpTo = this.inputOffset + this.at;
    return true;
  }

  private readWord(): boolean {
    const start = this.at;
    const length = this.readHeader(DOLLAR);
    if (length === undefined) return false;
    const end = this.at + length;
    if (!this.endsLine(end)) {
      this.needed = end + 2 - start;
      this.at = start;
      return false;
    }
    if (this.words.length === MANY_WORDS) this.admitLongCommand();
    this.words.push(this.input.range(this.at, end));
    this.at = end + 2;
    return true;
  }

  private admitLongCommand(): void {
    try {
      this.ensureRoomForWords(this.count);
    } catch (error) {
      throw new DataFileError(this.path, this.commandOffset, messageOf(error));
    }
  }

  private readHeader(marker: number): number | undefined {
    const { bytes } = this.input;
    const start = this.at;
    if (start === bytes.length) return undefined;
    if (bytes[start] !== marker) throw this.unexpected(start, `"${String.fromCharCode(marker)}"`);
    let value = 0;
    let end = start + 1;
    for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++) value = value * 10 + bytes[end] - ZERO;
    if (value > MAX_LENGTH || end - start > MAX_DIGITS + 1) throw this.damage(start, 'a length is too large');
    if (end === start + 1 && end < bytes.length) throw this.unexpected(end, 'a digit');
    if (!this.endsLine(end)) return undefined;
    this.at = end + 2;
    return value;
  }

  /** False if the bytes have not come yet. */
  private endsLine(at: number): boolean {
    const { bytes } = this.input;
    if (at + 2 > bytes.length) return false;
    if (bytes[at] !== CR || bytes[at + 1] !== LF) throw this.unexpected(bytes[at] === CR ? at + 1 : at, 'a line end');
    return true;
  }

  private unexpected(at: number, expected: string): DataFileError {
    return this.damage(at, `${quote(String.fromCharCode(this.input.bytes[at]))} stands where ${expected} belongs`);
  }

  private damage(at: number, reason: string): DataFileError {
    return new DataFileError(this.path, this.inputOffset + at, reason);
  }
}
