import type { Slice } from '../bytes/slice.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import type { Client, Link } from './client.ts';
import type { Engine } from './engine.ts';

/** One connection's side of a protocol: it turns bytes into its client's commands, and replies into bytes. */
export interface Session {
  readonly client: Client;
  /** Serves the next request and moves `input.start` past it. False while it is incomplete. May throw HttpRequestError. */
  serveNext(input: Slice): boolean;
  /** Writes an error that answers no request, before the connection closes. `message` starts with a code, as in RESP. */
  refuse(message: string): void;
  /** No more requests are served for now, and the unread input may move. */
  rest?(): void;
  /** The bytes of earlier requests are gone: keep no reference to them. */
  release?(): void;
  /** The client sends no more, and `input` is what it left incomplete. */
  finish?(input: Slice): void;
}

/** The constructor calls `engine.connect`. */
export type SessionType = new (engine: Engine, link: Link, output: OutputBuffer) => Session;
