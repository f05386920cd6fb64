import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import { Links } from './links.ts';
import { TYPE_NAME, timeSeriesRdb } from './rdb.ts';
import { ALL_TIME, GENERIC_SERIES_EVENTS, SERIES_EVENTS, TimeSeries } from './series.ts';

/** The labels and the retained samples, which is what a copy shares with its original. */
function addToDigest(series: TimeSeries, digest: Digest): void {
  for (const text of series.labels.flat()) digest.append(text);
  for (const cursor = series.read(ALL_TIME); cursor.next(); ) digest.append(`${cursor.time} ${cursor.value}`);
}

export const timeSeriesType = valueType({
  name: TYPE_NAME,
  Value: TimeSeries,
  events: { letter: 'd', names: SERIES_EVENTS, generic: GENERIC_SERIES_EVENTS },
  rdb: timeSeriesRdb,
  digest: { code: 5, add: addToDigest },
  renamed: (db, oldKey, newKey) => new Links(db, 'write').rename(oldKey.toString(), newKey.toString()),
});
