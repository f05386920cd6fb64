import type { Module } from '../engine/modules.ts';
import { jsonModule } from './json/index.ts';
import { searchModule } from './search/index.ts';
import { bloomModule } from './sketches/index.ts';
import { timeSeriesModule } from './time-series/index.ts';
import { vectorSetModule } from './vector-set/index.ts';

/** Respite's versions of the modules that Redis ships. */
export const MODULES: readonly Module[] = [bloomModule, jsonModule, searchModule, timeSeriesModule, vectorSetModule];
