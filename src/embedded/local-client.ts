import { types } from 'node:util';
import { ReplyError, RespiteError } from '../base/errors.ts';
import { checkOption, type Rule } from '../base/options.ts';
import { soon } from '../base/timers.ts';
import { type Client, internalLink } from '../engine/client.ts';
import { textOfBytes } from '../engine/config/encoding.ts';
import type { Engine } from '../engine/engine.ts';
import { Args } from '../resp/args.ts';
import { type ReplyValue, ValueReply } from '../resp/value-reply.ts';
import type { Argument, Reply } from './types.ts';

/** These answer with a stream of messages, which a promise cannot carry. */
const STREAMING = ['subscribe', 'psubscribe', 'ssubscribe', 'monitor', 'sync', 'psync'];

const AN_ARGUMENT: Rule = {
  expected: 'a string, a number, a bigint or a Uint8Array',
  holds: (value) => ['string', 'number', 'bigint'].includes(typeof value) || types.isUint8Array(value),
};

interface Request {
  readonly args: Args;
  resolve(value: ReplyValue): void;
  reject(error: Error): void;
}

function bytesOf(word: Argument, index: number): Buffer {
  checkOption(`argument ${index}`, word, AN_ARGUMENT);
  return typeof word === 'object' ? Buffer.from(word) : Buffer.from(String(word));
}

function decode<Text>(value: ReplyValue, decodeBulk: (bytes: Buffer) => Text): Reply<Text> {
  if (Array.isArray(value)) return value.map((item) => decode(item, decodeBulk));
  if (value instanceof ReplyError) return new ReplyError(textOfBytes(value.message));
  if (typeof value === 'string') return textOfBytes(value);
  return typeof value === 'object' && value !== null ? decodeBulk(value) : value;
}

/** A connection without a socket, which CLIENT LIST does not show. */
export class LocalClient {
  private readonly reply = new ValueReply();
  private readonly client: Client;
  /** The first has been sent if `waiting`. */
  private readonly requests: Request[] = [];
  private waiting = false;

  constructor(private readonly engine: Engine) {
    const resume = (): void => soon(() => this.serve());
    this.client = engine.createClient(internalLink({ resume }), this.reply);
  }

  async call<Text>(words: readonly Argument[], decodeBulk: (bytes: Buffer) => Text): Promise<Reply<Text>> {
    const args = Args.from(words.map(bytesOf));
    const name = this.engine.commands.find(args)?.name ?? '';
    if (STREAMING.includes(name)) throw new RespiteError(`${name.toUpperCase()} needs a client with a connection`);
    this.engine.clock.catchUp();
    const value = await new Promise<ReplyValue>((resolve, reject) => {
      this.requests.push({ args, resolve, reject });
      this.serve();
    });
    const reply = decode(value, decodeBulk);
    if (!(reply instanceof ReplyError)) return reply;
    // A reply has no stack of its own, and a failing test should point at its call.
    Error.captureStackTrace(reply);
    throw reply;
  }

  get inTransaction(): boolean {
    return this.client.transaction !== undefined;
  }

  /** Times out a blocked call, and any that blocks behind it. */
  endWaits(): void {
    while (this.client.wait?.interrupt) {
      this.client.wait.interrupt();
      this.serve();
    }
  }

  /** Rejects the calls that wait. */
  close(): void {
    this.engine.disconnect(this.client);
    soon(() => this.serve());
  }

  private serve(): void {
    const { client, requests } = this;
    const { executor, hooks } = this.engine;
    while (requests.length > 0 && !client.closed) {
      if (!this.waiting) {
        executor.readClock();
        executor.execute(client, requests[0].args);
      }
      this.waiting = client.wait !== undefined;
      if (this.waiting) return;
      if (!client.closed) hooks.beforeReplies.run();
      requests.shift()?.resolve(this.reply.values.splice(0)[0] ?? null);
    }
    for (const { reject } of requests.splice(0)) reject(new RespiteError('the server has stopped'));
  }
}
