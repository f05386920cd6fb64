import type { Engine } from '../engine/engine.ts';
import { type ContentReaders, Indexes } from './indexes.ts';
import { dictionaryRecord, indexRecord } from './rdb.ts';

/** Runs when the module is loaded. It hears of flushes, loads and ticks, and of changed keys while there is an index. */
export function startSearch(engine: Engine, readers: ContentReaders): void {
  const indexes = engine.service(Indexes);
  indexes.install(readers);
  engine.info.add('Search', () => indexes.figures());
  engine.modules.records.push(indexRecord(indexes), dictionaryRecord(indexes));
}
