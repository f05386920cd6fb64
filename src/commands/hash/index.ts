import type { CommandFamily } from '../../engine/definition.ts';
import { hashDocs } from './docs.ts';
import { expiryCommands } from './expiry.ts';
import { getAndSetExCommands } from './get-set-ex.ts';
import { listingCommands } from './listing.ts';
import { readCommands } from './read.ts';
import { writeCommands } from './write.ts';

export const hashFamilies: CommandFamily[] = [
  {
    group: 'hash',
    docs: hashDocs,
    commands: [...readCommands, ...listingCommands, ...writeCommands, ...expiryCommands, ...getAndSetExCommands],
  },
];
