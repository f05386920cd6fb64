import type { CommandFamily } from '../../engine/definition.ts';
import { addCommands } from './add.ts';
import { algebraCommands } from './algebra.ts';
import { browsingCommands } from './browsing.ts';
import { sortedSetDocs } from './docs.ts';
import { memberCommands } from './members.ts';
import { popCommands } from './pops.ts';
import { rangeQueryCommands } from './range-queries.ts';
import { rangeCommands } from './ranges.ts';

export const sortedSetFamilies: CommandFamily[] = [
  {
    group: 'sorted-set',
    docs: sortedSetDocs,
    commands: [
      ...addCommands,
      ...memberCommands,
      ...rangeCommands,
      ...rangeQueryCommands,
      ...popCommands,
      ...algebraCommands,
      ...browsingCommands,
    ],
  },
];
