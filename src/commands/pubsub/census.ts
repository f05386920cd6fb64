import { ReplyError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type ChannelKind, PubSub } from '../../engine/pubsub/pubsub.ts';
import { container } from '../shared/container.ts';

const FLAGS = ['pubsub', 'loading', 'stale'] as const;

function listChannels({ args, engine, reply }: Call, kind: ChannelKind): void {
  if (args.remaining > 1) {
    throw new ReplyError(`ERR unknown subcommand or wrong number of arguments for '${args.at(1)}'. Try PUBSUB HELP.`);
  }
  const pattern = args.done ? undefined : args.text();
  const names = [...engine.service(PubSub).subscriptions[kind].byName.keys()];
  reply.bulks(names.filter((name) => pattern === undefined || matchesGlob(pattern, name)));
}

function countSubscribers({ args, engine, reply }: Call, kind: ChannelKind): void {
  const { byName } = engine.service(PubSub).subscriptions[kind];
  reply.array(2 * args.remaining);
  for (const name of args.rest()) {
    reply.bulk(name);
    reply.integer(byName.get(name.toString())?.size ?? 0);
  }
}

const channels = command({
  name: 'PUBSUB CHANNELS',
  summary: 'Lists the channels that have a subscriber.',
  since: '2.8.0',
  flags: FLAGS,
  syntax: '[pattern:pattern]',
  run: (call) => listChannels(call, 'channel'),
});

const shardChannels = command({
  name: 'PUBSUB SHARDCHANNELS',
  summary: 'Lists the shard channels that have a subscriber.',
  since: '7.0.0',
  flags: FLAGS,
  syntax: '[pattern:pattern]',
  run: (call) => listChannels(call, 'shard'),
});

const numsub = command({
  name: 'PUBSUB NUMSUB',
  summary: 'Counts the subscribers of each channel, leaving out those by pattern.',
  since: '2.8.0',
  flags: FLAGS,
  syntax: '[channel...]',
  run: (call) => countSubscribers(call, 'channel'),
});

const shardNumsub = command({
  name: 'PUBSUB SHARDNUMSUB',
  summary: 'Counts the subscribers of each shard channel.',
  since: '7.0.0',
  flags: FLAGS,
  syntax: '[channel...]',
  run: (call) => countSubscribers(call, 'shard'),
});

const numpat = command({
  name: 'PUBSUB NUMPAT',
  summary: 'Counts the different patterns that have a subscriber.',
  since: '2.8.0',
  flags: FLAGS,
  run: ({ engine, reply }) => reply.integer(engine.service(PubSub).subscriptions.pattern.byName.size),
});

export const censusCommands = [
  ...container({ name: 'PUBSUB', summary: 'Tells about channels and their subscribers.', since: '2.8.0' }, '6.2.0'),
  ...[channels, shardChannels, numsub, shardNumsub, numpat],
];
