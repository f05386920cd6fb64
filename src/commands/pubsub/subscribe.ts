import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HEAP_BYTES } from '../../engine/heap-sizes.ts';
import type { KeyDeclaration } from '../../engine/key-specs.ts';
import { PubSub, type SubscriptionKind } from '../../engine/pubsub/pubsub.ts';
import type { Reply } from '../../resp/reply.ts';

const FLAGS = ['pubsub', 'noscript', 'loading', 'stale'] as const;

/** Shard channels belong to slots as keys do. */
const SHARD_CHANNELS: KeyDeclaration = {
  flags: 'not_key',
  begin: { type: 'index', index: 1 },
  find: { type: 'range', lastKey: -1, keyStep: 1, limit: 0 },
};

function confirm({ client, command, engine, reply }: Call, kind: SubscriptionKind, name: string | undefined): void {
  const count = engine.service(PubSub).countFor(client, kind);
  const write = (target: Reply): void => {
    target.push(3);
    target.bulk(command.name);
    target.bulkOrNull(name);
    target.integer(count);
  };
  // A confirmation is a message, which CLIENT REPLY does not silence.
  if (client.replyMode === 'on') write(reply);
  else client.push(write);
}

function subscribeTo(call: Call, kind: SubscriptionKind): void {
  const { args, client, engine } = call;
  const pubsub = engine.service(PubSub);
  const known = pubsub.subscriptions[kind];
  const bytes = args.remaining * HEAP_BYTES.subscription + args.byteLength;
  // Only the releases in which subscribing is a `denyoom` command hold it to `maxmemory`.
  if (call.command.needsMemory) engine.keyspace.state.limits.ensureRoomBesideData(pubsub.bytes + bytes);
  engine.heap.ensureRoomToKeep(bytes, known.byName.size + known.countOf(client));
  while (!args.done) {
    const name = args.text();
    pubsub.subscribe(client, kind, name);
    confirm(call, kind, name);
  }
}

function unsubscribeFrom(call: Call, kind: SubscriptionKind): void {
  const { args, client, engine } = call;
  const pubsub = engine.service(PubSub);
  engine.heap.ensureRoomFor(args.byteLength);
  const names = args.done ? pubsub.subscriptions[kind].namesOf(client) : args.rest().map(String);
  if (names.length === 0) confirm(call, kind, undefined);
  for (const name of names) {
    pubsub.unsubscribe(client, kind, name);
    confirm(call, kind, name);
  }
}

const subscribe = command({
  name: 'SUBSCRIBE',
  summary: 'Starts receiving what is published to these channels.',
  since: '2.0.0',
  flags: [...FLAGS, 'denyoom'],
  syntax: 'channel...',
  run: (call) => subscribeTo(call, 'channel'),
});

const psubscribe = command({
  name: 'PSUBSCRIBE',
  summary: 'Starts receiving what is published to any channel that matches one of these patterns.',
  since: '2.0.0',
  flags: [...FLAGS, 'denyoom'],
  syntax: 'pattern:pattern...',
  run: (call) => subscribeTo(call, 'pattern'),
});

const ssubscribe = command({
  name: 'SSUBSCRIBE',
  summary: 'Starts receiving what is published to these shard channels.',
  since: '7.0.0',
  flags: [...FLAGS, 'denyoom'],
  syntax: 'channel...',
  keys: [SHARD_CHANNELS],
  run(call) {
    if (call.engine.executor.nested) throw new ReplyError("ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client");
    subscribeTo(call, 'shard');
  },
});

const unsubscribe = command({
  name: 'UNSUBSCRIBE',
  summary: 'Leaves these channels, or all of them.',
  since: '2.0.0',
  flags: FLAGS,
  syntax: '[channel...]',
  run: (call) => unsubscribeFrom(call, 'channel'),
});

const punsubscribe = command({
  name: 'PUNSUBSCRIBE',
  summary: 'Drops these patterns, or all of them.',
  since: '2.0.0',
  flags: FLAGS,
  syntax: '[pattern:pattern...]',
  run: (call) => unsubscribeFrom(call, 'pattern'),
});

const sunsubscribe = command({
  name: 'SUNSUBSCRIBE',
  summary: 'Leaves these shard channels, or all of them.',
  since: '7.0.0',
  flags: FLAGS,
  syntax: '[channel...]',
  keys: [SHARD_CHANNELS],
  run: (call) => unsubscribeFrom(call, 'shard'),
});

export const subscribeCommands = [subscribe, psubscribe, ssubscribe, unsubscribe, punsubscribe, sunsubscribe];
