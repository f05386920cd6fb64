import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { installNotifications } from '../../engine/pubsub/notifications.ts';
import { PubSub } from '../../engine/pubsub/pubsub.ts';
import { censusCommands } from './census.ts';
import { pubsubDocs } from './docs.ts';
import { publishCommands } from './publish.ts';
import { subscribeCommands } from './subscribe.ts';

function install(engine: Engine): void {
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
  installNotifications(engine);
}

export const pubsubFamilies: CommandFamily[] = [
  {
    group: 'pubsub',
    docs: pubsubDocs,
    commands: [...subscribeCommands, ...publishCommands, ...censusCommands],
    install,
  },
];
