import { ReplyError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import { Hook } from '../../base/hook.ts';
import { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Bytes } from '../../resp/reply.ts';
import type { Client } from '../client.ts';
import type { Engine } from '../engine.ts';
import type { Gate } from '../gates.ts';
import { sendMessage } from './message.ts';
import { Subscriptions } from './subscriptions.ts';

const KINDS = ['channel', 'pattern', 'shard'] as const;
export type SubscriptionKind = (typeof KINDS)[number];
export type ChannelKind = Exclude<SubscriptionKind, 'pattern'>;

const ALLOWED_WHILE_SUBSCRIBED = /^(?:[ps]?(?:un)?subscribe|ping|quit|reset)$/;

/** RESP2 cannot tell a reply from a message, so its subscribers may run little else. */
const subscriberGate: Gate = ({ client, command }) => {
  const restricted = client.type === 'pubsub' && client.reply.protocol === 2;
  if (!restricted || ALLOWED_WHILE_SUBSCRIBED.test(command.name)) return undefined;
  throw new ReplyError(
    `ERR Can't execute '${command.name}': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context`,
  );
};

/** One server's subscribers, and the delivery of messages to them. */
export class PubSub {
  readonly subscriptions: Readonly<Record<SubscriptionKind, Subscriptions>> = {
    channel: new Subscriptions(),
    pattern: new Subscriptions(),
    shard: new Subscriptions(),
  };
  /**
   * A client published. A cluster listens here, and calls `deliver` on its other nodes; replicas then get the message
   * that way too, and not through the write log. The bytes are borrowed.
   */
  readonly published = new Hook<[kind: ChannelKind, channel: string, payload: Slice]>();
  /** The first subscriber came, or the last one left. */
  readonly audienceChanged = new Hook<[]>();
  private readonly subscribers = new Set<Client>();
  private readonly buffers = new BufferPool();

  constructor(private readonly engine: Engine) {}

  get hasAudience(): boolean {
    return this.subscribers.size > 0;
  }

  /** The memory that all subscriptions take. */
  get bytes(): number {
    return KINDS.reduce((sum, kind) => sum + this.subscriptions[kind].bytes, 0);
  }

  subscribe(client: Client, kind: SubscriptionKind, name: string): void {
    // An earlier command of its transaction may have closed it, and nothing would remove it again.
    if (client.closed) return;
    this.subscriptions[kind].add(client, name);
    this.classify(client);
  }

  unsubscribe(client: Client, kind: SubscriptionKind, name: string): void {
    this.subscriptions[kind].remove(client, name);
    this.classify(client);
  }

  /** Ends all of a client's subscriptions without telling it. */
  forget(client: Client): void {
    if (!this.subscribers.has(client)) return;
    for (const kind of KINDS) {
      for (const name of this.subscriptions[kind].namesOf(client)) this.unsubscribe(client, kind, name);
    }
  }

  /** The number in a confirmation. Channels and patterns count together, and shard channels apart. */
  countFor(client: Client, kind: SubscriptionKind): number {
    const { channel, pattern, shard } = this.subscriptions;
    return kind === 'shard' ? shard.countOf(client) : channel.countOf(client) + pattern.countOf(client);
  }

  /** Sends a message to this server's subscribers. Returns how many copies went out. */
  deliver(kind: ChannelKind, channel: string, payload: Bytes): number {
    const receivers = this.subscriptions[kind].byName.get(channel);
    if (receivers) sendMessage(receivers, [kind === 'shard' ? 'smessage' : 'message', channel, payload], this.buffers);
    return (receivers?.size ?? 0) + (kind === 'shard' ? 0 : this.deliverByPattern(channel, payload));
  }

  private deliverByPattern(channel: string, payload: Bytes): number {
    let copies = 0;
    for (const [pattern, receivers] of this.subscriptions.pattern.byName) {
      if (!matchesGlob(pattern, channel)) continue;
      sendMessage(receivers, ['pmessage', pattern, channel, payload], this.buffers);
      copies += receivers.size;
    }
    return copies;
  }

  private classify(client: Client): void {
    const { hasAudience } = this;
    const subscribed = KINDS.some((kind) => this.subscriptions[kind].countOf(client) > 0);
    if (subscribed) this.subscribers.add(client);
    else this.subscribers.delete(client);
    if (client.type === 'normal' || client.type === 'pubsub') client.type = subscribed ? 'pubsub' : 'normal';
    if (hasAudience === this.hasAudience) return;
    this.engine.gates.set('subscriber', this.hasAudience ? subscriberGate : undefined);
    this.audienceChanged.run();
  }
}
