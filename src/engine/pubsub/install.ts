import type { Engine } from '../engine.ts';
import { PubSub } from './pubsub.ts';

export function installPubSub(engine: Engine): void {
  const { hooks, info } = engine;
  const pubsub = engine.service(PubSub);
  const { channel, pattern, shard } = pubsub.subscriptions;
  for (const hook of [hooks.clientReset, hooks.clientClosed]) hook.add((client) => pubsub.forget(client));
  hooks.describeClient.add((client, { fields }) => {
    fields.sub = channel.countOf(client);
    fields.psub = pattern.countOf(client);
    fields.ssub = shard.countOf(client);
  });
  info.add('Stats', () => ({
    pubsub_channels: channel.byName.size,
    pubsub_patterns: pattern.byName.size,
    pubsubshard_channels: shard.byName.size,
  }));
}
