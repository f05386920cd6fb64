import type { CommandFamily } from '../../engine/definition.ts';
import { comparisonCommands } from './comparisons.ts';
import { counterCommands } from './counters.ts';
import { stringDocs } from './docs.ts';
import { getCommands } from './get.ts';
import { increx } from './increx.ts';
import { lcs } from './lcs.ts';
import { rangeCommands } from './ranges.ts';
import { setCommands } from './set.ts';
import { severalCommands } from './several.ts';

export const stringFamilies: CommandFamily[] = [
  {
    group: 'string',
    docs: stringDocs,
    commands: [
      ...getCommands,
      ...setCommands,
      ...severalCommands,
      ...comparisonCommands,
      ...counterCommands,
      increx,
      ...rangeCommands,
      lcs,
    ],
  },
];
