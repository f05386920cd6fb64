import type { CommandFamily } from '../../engine/definition.ts';
import { addCommands } from './add.ts';
import { claimCommands } from './claim.ts';
import { deleteCommands } from './delete.ts';
import { streamDocs } from './docs.ts';
import { groupCommands } from './groups.ts';
import { idempotencyCommands } from './idempotency.ts';
import { infoCommands } from './info.ts';
import { nackCommands } from './nack.ts';
import { pendingCommands } from './pending.ts';
import { rangeCommands } from './range.ts';
import { readCommands } from './read.ts';
import { readGroupCommands } from './read-group.ts';
import { writeCommands } from './write.ts';

export const streamFamilies: CommandFamily[] = [
  {
    group: 'stream',
    docs: streamDocs,
    commands: [
      addCommands,
      writeCommands,
      deleteCommands,
      idempotencyCommands,
      rangeCommands,
      readCommands,
      readGroupCommands,
      groupCommands,
      pendingCommands,
      claimCommands,
      nackCommands,
      infoCommands,
    ].flat(),
  },
];
