import { ReplyError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/int64.ts';
import { quote } from '../base/quoting.ts';
import { Slice } from '../bytes/slice.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { Session } from '../engine/session.ts';
import { Args } from '../resp/args.ts';
import { HttpRequestError } from '../resp/http.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { MAX_LINE_BYTES } from '../resp/request-parser.ts';
import { indexOfByte, LF, RequestLine, rejectHttp } from './request-line.ts';
import { TextReply, type Wording } from './text-reply.ts';

const QUOTED_BYTES = 32;
const SET = Slice.from('SET');

export const malformed = (cause: string): ReplyError => new ReplyError(`ERR ${cause}`);

/** Digits alone, as people type them: leading zeros are fine. */
export function naturalNumberOf(word: Slice): Int64 | undefined {
  const value = word.toInteger() ?? (/^\d{1,30}$/.test(word.toString()) ? toInt64(BigInt(word.toString())) : undefined);
  return value !== undefined && value >= 0 ? value : undefined;
}

/** What both text protocols share: reading lines, refusing bad ones, and running the commands that they stand for. */
export abstract class TextSession implements Session {
  readonly client: Client;
  protected readonly line = new RequestLine();
  /** Input of a refused request that is still to be dropped: first these bytes, then up to a line end. */
  private bytesToSkip = 0;
  private skipsLine = false;
  /** How far an incomplete line has been searched for its end. */
  private searched = 0;
  private readonly reply: TextReply;
  private readonly args = new Args();

  constructor(
    protected readonly engine: Engine,
    link: Link,
    output: OutputBuffer,
    errorWord: string,
  ) {
    this.reply = new TextReply(output, errorWord);
    this.client = engine.connect(link, this.reply);
    this.client.usesOriginalNames = true;
  }

  /**
   * Serves the request in `line`, whose line end is already consumed. Throws a ReplyError to refuse it. False if it needs
   * more input: it is then given the same line again.
   */
  protected abstract serveRequest(input: Slice): boolean;

  /** The line that starts with the words in `line` is too long, and has been refused. */
  protected abstract abandonLine(): void;

  serveNext(input: Slice): boolean {
    if (this.skipsLine && !this.skipRefused(input)) return false;
    const length = indexOfByte(input, LF, this.searched);
    if ((length < 0 ? input.length : length) > MAX_LINE_BYTES) return this.refuseLongLine(input);
    this.searched = length < 0 ? input.length : length;
    if (length < 0) return false;
    const { start } = input;
    this.line.read(input, length);
    input.start += length + 1;
    if (this.line.count > 0 && !this.serveLine(input, start)) {
      input.start = start;
      return false;
    }
    this.searched = 0;
    return true;
  }

  refuse(message: string): void {
    this.engine.executor.replyWithError(this.reply, new ReplyError(message));
  }

  release(): void {
    this.line.release();
    this.args.words = [];
  }

  /** It is not run: `DELETE user` may be what arrived of `DELETE user:17`. */
  finish(input: Slice): void {
    this.line.read(input, Math.min(input.length, MAX_LINE_BYTES));
    if (this.line.count > 0) this.refuse('ERR the request is incomplete: it must end with a line break');
  }

  /** Throws unless the request has that many words after its name. */
  protected expectWords(fewest: number, most: number, usage: string): void {
    const given = this.line.count - 1;
    if (given < fewest || given > most)
      throw malformed(`too ${given < fewest ? 'few' : 'many'} arguments, expected ${usage}`);
  }

  protected unknownRequest(known: string): ReplyError {
    const [name] = this.line.words;
    return malformed(
      `unknown command ${quote(name.range(0, Math.min(name.length, QUOTED_BYTES)).toString())}, expected ${known}`,
    );
  }

  protected checkLogin(): void {
    this.client.loggedIn = !this.engine.requiresLogin;
    if (!this.client.loggedIn)
      throw new ReplyError('NOAUTH the default user needs a password, and this protocol has no login');
  }

  /** Drops that many bytes, and then all up to the next line end. */
  protected skip(bytes: number): void {
    this.bytesToSkip = bytes;
    this.skipsLine = true;
  }

  protected run(wording: Wording, name: Slice, key?: Slice): void {
    this.args.words[0] = name;
    if (key) this.args.words[1] = key;
    this.execute(wording, key ? 2 : 1);
  }

  /** `ttl` counts in `unit`, which is EX or PX. 0 means no expiry. */
  protected runSet(wording: Wording, key: Slice, value: Slice, unit: Slice, ttl: Slice | undefined): void {
    const { words } = this.args;
    words[0] = SET;
    words[1] = key;
    words[2] = value;
    const amount = ttl ? naturalNumberOf(ttl) : 0;
    if (amount === undefined) throw malformed('the TTL must be a whole number, 0 or more');
    if (!ttl || amount === 0) return this.execute(wording, 3);
    words[3] = unit;
    words[4] = ttl.toInteger() === undefined ? Slice.from(amount) : ttl;
    this.execute(wording, 5);
  }

  private execute(wording: Wording, count: number): void {
    this.checkLogin();
    this.args.count = count;
    this.reply.wording = wording;
    this.engine.executor.execute(this.client, this.args);
  }

  private serveLine(input: Slice, lineStart: number): boolean {
    if (this.line.isHttpRequest) throw new HttpRequestError();
    const lineEnd = input.start - 1;
    try {
      return this.serveRequest(input);
    } catch (error) {
      if (!(error instanceof ReplyError)) throw error;
      rejectHttp(new Slice(input.bytes, input.view, lineStart, lineEnd), true);
      this.engine.executor.replyWithError(this.reply, error);
      return true;
    }
  }

  private refuseLongLine(input: Slice): boolean {
    rejectHttp(input.range(0, MAX_LINE_BYTES), false);
    this.line.read(input, MAX_LINE_BYTES);
    this.searched = 0;
    this.refuse('ERR the request line is longer than 64 KiB');
    this.abandonLine();
    return true;
  }

  private skipRefused(input: Slice): boolean {
    const skipped = Math.min(this.bytesToSkip, input.length);
    input.start += skipped;
    this.bytesToSkip -= skipped;
    const length = indexOfByte(input, LF);
    input.start = length < 0 ? input.end : input.start + length + 1;
    this.skipsLine = length < 0;
    return !this.skipsLine;
  }
}
