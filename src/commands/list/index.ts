import type { CommandFamily } from '../../engine/definition.ts';
import { ListValue } from '../../types/list/list.ts';
import { indexedCommands } from './indexed.ts';
import { moveCommands } from './move.ts';
import { popCommands } from './pop.ts';
import { pushCommands } from './push.ts';
import { searchCommands } from './search.ts';

export const listFamilies: CommandFamily[] = [
  {
    group: 'list',
    collectionType: ListValue,
    commands: [...pushCommands, ...popCommands, ...moveCommands, ...indexedCommands, ...searchCommands],
  },
];
