import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type ChannelKind, PubSub } from '../../engine/pubsub/pubsub.ts';
import { TO_REPLICAS } from '../../engine/write-log.ts';

const FLAGS = ['pubsub', 'loading', 'stale', 'fast', 'may_replicate'] as const;

function publishTo({ args, db, engine, log, reply }: Call, kind: ChannelKind): void {
  const pubsub = engine.service(PubSub);
  const channel = args.text();
  const payload = args.next();
  reply.integer(pubsub.deliver(kind, channel, payload));
  // Replicas have subscribers of their own. A message changes no data, so no file keeps it.
  if (pubsub.published.active) pubsub.published.run(kind, channel, payload);
  else log.append(db.number, args, log.targets & TO_REPLICAS);
}

const publish = command({
  name: 'PUBLISH',
  summary: "Sends a message to a channel's subscribers, and counts them.",
  since: '2.0.0',
  flags: FLAGS,
  syntax: 'channel message',
  run: (call) => publishTo(call, 'channel'),
});

const spublish = command({
  name: 'SPUBLISH',
  summary: "Sends a message to a shard channel's subscribers, and counts them.",
  since: '7.0.0',
  flags: FLAGS,
  syntax: 'channel message',
  keys: [{ flags: 'not_key', begin: { type: 'index', index: 1 } }],
  run: (call) => publishTo(call, 'shard'),
});

export const publishCommands = [publish, spublish];
