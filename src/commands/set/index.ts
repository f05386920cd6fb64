import type { CommandFamily } from '../../engine/definition.ts';
import { SetValue } from '../../types/set/set.ts';
import { algebraCommands } from './algebra.ts';
import { memberCommands } from './members.ts';
import { randomCommands } from './random.ts';

export const setFamilies: CommandFamily[] = [
  { group: 'set', collectionType: SetValue, commands: [...memberCommands, ...randomCommands, ...algebraCommands] },
];
