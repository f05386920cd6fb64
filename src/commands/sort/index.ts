import type { CommandFamily } from '../../engine/definition.ts';
import { sortDocs } from './docs.ts';
import { sortCommands } from './sort.ts';

export const sortFamilies: CommandFamily[] = [{ group: 'generic', docs: sortDocs, commands: sortCommands }];
