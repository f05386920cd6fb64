import type { CommandFamily } from '../../engine/definition.ts';
import { algebraCommands } from './algebra.ts';
import { memberCommands } from './members.ts';
import { randomCommands } from './random.ts';

export const setFamilies: CommandFamily[] = [
  { group: 'set', commands: [...memberCommands, ...randomCommands, ...algebraCommands] },
];
