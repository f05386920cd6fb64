import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { RespVersion } from '../../src/resp/reply.ts';
import { Decoder } from './decoder.ts';
import { scalar, type Value } from './value.ts';

/** A command's name and arguments, in latin1. */
export type Words = readonly string[];

export interface Address {
  readonly host: string;
  readonly port: number;
}

export const PROTOCOLS: readonly RespVersion[] = [2, 3];
/** A reply that takes longer counts as `silence`. */
export const PATIENCE_MS = 10_000;

const encode = (words: Words): string =>
  `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join('')}`;

/** A client that sends only what it is told to, and hands over replies and messages as they came. */
export class Connection {
  closed = false;
  /** The names of the commands that it has sent, in upper case. */
  readonly sent = new Set<string>();
  private readonly replies: Value[] = [];
  private onChange: (() => void) | undefined = undefined;

  static async open(address: Address): Promise<Connection> {
    const socket = connect({ ...address, noDelay: true });
    await once(socket, 'connect');
    return new Connection(socket);
  }

  private constructor(private readonly socket: Socket) {
    const decoder = new Decoder((reply) => this.replies.push(reply));
    socket.setEncoding('latin1');
    socket.on('data', (chunk: string) => {
      try {
        decoder.feed(chunk);
      } catch (error) {
        socket.destroy(error as Error);
        this.replies.push(scalar('error', `MALFORMED ${(error as Error).message}`));
      }
      this.onChange?.();
    });
    // A `close` follows every error, and the reader sees that.
    socket.on('error', () => {});
    socket.on('close', () => {
      this.closed = true;
      this.onChange?.();
    });
  }

  send(commands: readonly Words[]): void {
    for (const [name] of commands) this.sent.add(name.toUpperCase());
    this.socket.write(commands.map(encode).join(''), 'latin1');
  }

  /** Whether `count` replies came, or the connection closed, within the time. */
  arrival(count: number, milliseconds: number): Promise<boolean> {
    const arrived = (): boolean => this.closed || this.replies.length >= count;
    if (arrived()) return Promise.resolve(true);
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.onChange = undefined;
        resolve(arrived());
      };
      // After a stall of this process, timers fire before sockets are read.
      const timer = setTimeout(() => setImmediate(() => this.onChange === check && finish()), milliseconds);
      const check = (): void => void (arrived() && finish());
      this.onChange = check;
    });
  }

  take(count: number): Value[] {
    const taken = this.replies.splice(0, count);
    while (taken.length < count) taken.push(scalar(this.closed ? 'closed' : 'silence'));
    return taken;
  }

  async pipeline(commands: readonly Words[]): Promise<Value[]> {
    this.send(commands);
    await this.arrival(commands.length, PATIENCE_MS);
    return this.take(commands.length);
  }

  async call(...words: string[]): Promise<Value> {
    return (await this.pipeline([words]))[0];
  }

  /** With a reset, so that thousands of cases leave no ports waiting. */
  close(): void {
    if (!this.socket.destroyed && !this.socket.writableEnded) this.socket.resetAndDestroy();
  }
}
