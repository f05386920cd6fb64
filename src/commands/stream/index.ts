import type { CommandFamily } from '../../engine/definition.ts';
import { claimCommands } from './claim.ts';
import { streamDocs } from './docs.ts';
import { groupCommands } from './groups.ts';
import { infoCommands } from './info.ts';
import { pendingCommands } from './pending.ts';
import { rangeCommands } from './range.ts';
import { readCommands } from './read.ts';
import { writeCommands } from './write.ts';

export const streamFamilies: CommandFamily[] = [
  {
    group: 'stream',
    docs: streamDocs,
    commands: [
      writeCommands,
      rangeCommands,
      readCommands,
      groupCommands,
      pendingCommands,
      claimCommands,
      infoCommands,
    ].flat(),
  },
];
