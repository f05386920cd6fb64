import type { Module } from '../engine/modules.ts';
import * as lazyJson from './json/index.ts';
import * as lazySearch from './search/index.ts';
import * as lazyBloom from './sketches/index.ts';
import * as lazyTimeSeries from './time-series/index.ts';
import * as lazyVectorSet from './vector-set/index.ts';

/** Respite's versions of the modules that Redis ships. */
export const MODULES: readonly Module[] = [
  {
    id: 'bloom',
    name: 'bf',
    version: 80800,
    prefixes: ['bf.', 'cf.', 'cms.', 'topk.', 'tdigest.'],
    rdbNames: ['MBbloom--', 'MBbloomCF', 'CMSk-TYPE', 'TopK-TYPE', 'TDIS-TYPE'],
    load: () => lazyBloom.bloomContent(),
  },
  {
    id: 'json',
    name: 'ReJSON',
    version: 80800,
    prefixes: ['json.'],
    rdbNames: ['ReJSON-RL'],
    load: () => lazyJson.jsonContent(),
  },
  {
    id: 'search',
    name: 'search',
    version: 80002,
    prefixes: ['ft.', '_ft.'],
    upperCaseCommands: true,
    rdbNames: ['ft_index0', 'scdtype00', 'trietype0'],
    load: () => lazySearch.searchContent(),
  },
  {
    id: 'timeseries',
    name: 'timeseries',
    version: 80800,
    prefixes: ['ts.'],
    rdbNames: ['TSDB-TYPE'],
    load: () => lazyTimeSeries.timeSeriesContent(),
  },
  {
    id: 'vectorset',
    name: 'vectorset',
    version: 1,
    prefixes: ['v'],
    upperCaseCommands: true,
    rdbNames: ['vectorset'],
    load: () => lazyVectorSet.vectorSetContent(),
  },
];
