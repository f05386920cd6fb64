import type { CommandFamily } from '../../engine/definition.ts';
import { algebraCommands } from './algebra.ts';
import { setDocs } from './docs.ts';
import { memberCommands } from './members.ts';
import { randomCommands } from './random.ts';

export const setFamilies: CommandFamily[] = [
  { group: 'set', docs: setDocs, commands: [...memberCommands, ...randomCommands, ...algebraCommands] },
];
