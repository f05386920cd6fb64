import type { CommandFamily } from '../../engine/definition.ts';
import { listDocs } from './docs.ts';
import { indexedCommands } from './indexed.ts';
import { moveCommands } from './move.ts';
import { popCommands } from './pop.ts';
import { pushCommands } from './push.ts';
import { searchCommands } from './search.ts';

export const listFamilies: CommandFamily[] = [
  {
    group: 'list',
    docs: listDocs,
    commands: [...pushCommands, ...popCommands, ...moveCommands, ...indexedCommands, ...searchCommands],
  },
];
