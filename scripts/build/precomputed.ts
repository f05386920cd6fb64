// The part of the build that works out the names of the commands, which a server could learn only by loading them all.
import { COMMAND_NAMES } from '../../src/commands/names.ts';

export const precomputed = {
  name: 'precomputed',
  load: {
    filter: { id: /[\\/]src[\\/]commands[\\/]names\.ts$/ },
    handler: () => `export const COMMAND_NAMES = ${JSON.stringify(COMMAND_NAMES)};`,
  },
};
