import type { CommandFamily } from '../../engine/definition.ts';
import { counterCommands } from './counters.ts';
import { stringDocs } from './docs.ts';
import { getCommands } from './get.ts';
import { lcs } from './lcs.ts';
import { rangeCommands } from './ranges.ts';
import { setCommands } from './set.ts';

export const stringFamilies: CommandFamily[] = [
  {
    group: 'string',
    docs: stringDocs,
    commands: [...getCommands, ...setCommands, ...counterCommands, ...rangeCommands, lcs],
  },
];
