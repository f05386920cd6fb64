import type { CommandFamily } from '../../engine/definition.ts';
import { reloadActions } from './debug.ts';
import { digestActions } from './digest.ts';
import { snapshotsDocs } from './docs.ts';
import { dump, restore, restoreAsking } from './dump-restore.ts';
import { functionCommands } from './functions.ts';
import { migrate } from './migrate.ts';
import { savingCommands } from './saving.ts';

export const snapshotsFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: snapshotsDocs,
    commands: [...savingCommands, restoreAsking],
    debugActions: [...reloadActions, ...digestActions],
  },
  { group: 'generic', docs: snapshotsDocs, commands: [dump, restore, migrate] },
  { group: 'scripting', docs: snapshotsDocs, commands: functionCommands },
];
