import type { Reply } from '../../resp/reply.ts';
import type { Client } from '../client.ts';

const INVALIDATION_CHANNEL = '__redis__:invalidate';

export interface TrackingOptions {
  /** Which keys the client hears of: those it reads (all, or as CLIENT CACHING says), or all under its prefixes. */
  readonly mode: 'default' | 'optin' | 'optout' | 'bcast';
  /** The id of the client that gets the messages in its place, or 0. */
  readonly redirect: number;
  /** It hears nothing of its own writes. */
  readonly noLoop: boolean;
}

/** A client that keeps copies of values, and wants to know when they go out of date. */
export class Tracker {
  readonly prefixes = new Set<string>();
  /** CLIENT CACHING has made the next command an exception to `optin` or `optout`. */
  excepted = false;
  redirectBroken = false;

  constructor(
    readonly client: Client,
    public options: TrackingOptions,
  ) {}

  /** Whether the keys that it reads now are remembered. */
  get caches(): boolean {
    const { mode } = this.options;
    return mode !== 'bcast' && (mode === 'default' || (mode === 'optin') === this.excepted);
  }

  /** Without keys, everything is out of date. */
  invalidate(keys?: readonly string[]): void {
    const { client } = this;
    const { redirect } = this.options;
    const receiver = redirect === 0 ? client : client.engine.clients.get(redirect);
    if (!receiver) return this.reportBrokenRedirect();
    const write = (reply: Reply): void => {
      // In RESP2, only a subscriber can tell a message from a reply.
      if (reply.protocol === 3 || (redirect !== 0 && receiver.type === 'pubsub')) writeInvalidation(reply, keys);
    };
    // Redis announces a client's own flush ahead of the reply. That must not land inside the reply of EXEC or a script.
    const { dialect, executor } = client.engine;
    if (!keys && dialect.traits.announcesFlushFirst && !executor.nested && receiver.replyMode === 'on')
      write(receiver.reply);
    else receiver.push(write);
  }

  private reportBrokenRedirect(): void {
    const { redirect } = this.options;
    this.redirectBroken = true;
    this.client.push((reply) => {
      if (reply.protocol === 2) return;
      reply.push(2);
      reply.bulk('tracking-redir-broken');
      reply.integer(redirect);
    });
  }
}

function writeInvalidation(reply: Reply, keys: readonly string[] | undefined): void {
  const heading = reply.protocol === 2 ? ['message', INVALIDATION_CHANNEL] : ['invalidate'];
  reply.push(heading.length + 1);
  for (const word of heading) reply.bulk(word);
  if (keys) reply.bulks(keys);
  else reply.null();
}
