import type { CommandFamily } from '../../engine/definition.ts';
import { databaseCommands, select } from './databases.ts';
import { keysDocs } from './docs.ts';
import { existenceCommands } from './existence.ts';
import { expiryCommands } from './expiry.ts';
import { listingCommands } from './listing.ts';
import { movingCommands } from './moving.ts';
import { objectCommands } from './object.ts';

export const keysFamilies: CommandFamily[] = [
  {
    group: 'generic',
    docs: keysDocs,
    commands: [...existenceCommands, ...expiryCommands, ...listingCommands, ...movingCommands, ...objectCommands],
  },
  { group: 'server', docs: keysDocs, commands: databaseCommands },
  { group: 'connection', docs: keysDocs, commands: [select] },
];
