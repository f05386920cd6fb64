import type { CommandFamily } from '../../engine/definition.ts';
import { censusCommands } from './census.ts';
import { pubsubDocs } from './docs.ts';
import { publishCommands } from './publish.ts';
import { subscribeCommands } from './subscribe.ts';

export const pubsubFamilies: CommandFamily[] = [
  {
    group: 'pubsub',
    docs: pubsubDocs,
    commands: [...subscribeCommands, ...publishCommands, ...censusCommands],
  },
];
