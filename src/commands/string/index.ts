import type { CommandFamily } from '../../engine/definition.ts';
import { counterCommands } from './counters.ts';
import { getAndSetCommands } from './get-set.ts';

export const stringFamilies: CommandFamily[] = [
  { group: 'string', commands: [...getAndSetCommands, ...counterCommands] },
];
