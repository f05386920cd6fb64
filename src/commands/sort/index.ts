import type { CommandFamily } from '../../engine/definition.ts';
import { sortCommands } from './sort.ts';

export const sortFamilies: CommandFamily[] = [{ group: 'generic', commands: sortCommands }];
