import type { Module, ModuleContent } from '../../engine/modules.ts';
import { timeSeriesType } from '../../types/time-series/index.ts';
import { labelCommands } from './by-labels.ts';
import { createCommands } from './create.ts';
import { timeSeriesDocs } from './docs.ts';
import { info } from './info.ts';
import { multiRangeCommands } from './multi-range.ts';
import { readCommands } from './read.ts';
import { ruleCommands } from './rules.ts';
import { writeCommands } from './write.ts';

const load = (): ModuleContent => ({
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

export const timeSeriesModule: Module = {
  id: 'timeseries',
  name: 'timeseries',
  version: 80800,
  prefixes: ['ts.'],
  rdbNames: ['TSDB-TYPE'],
  load,
};
