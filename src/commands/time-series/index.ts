import type { ModuleContent } from '../../engine/modules.ts';
import { timeSeriesType } from '../../types/time-series/index.ts';
import { labelCommands } from './by-labels.ts';
import { createCommands } from './create.ts';
import { timeSeriesDocs } from './docs.ts';
import { info } from './info.ts';
import { multiRangeCommands } from './multi-range.ts';
import { readCommands } from './read.ts';
import { ruleCommands } from './rules.ts';
import { writeCommands } from './write.ts';

export const timeSeriesContent = (): ModuleContent => ({
  types: [timeSeriesType],
  families: [
    {
      group: 'timeseries',
      newGroup: { title: 'Time series' },
      commands: [
        ...[...createCommands, ...writeCommands, ...ruleCommands],
        ...[...readCommands, info, ...labelCommands, ...multiRangeCommands],
      ],
      docs: timeSeriesDocs,
    },
  ],
});
