import { ReplyError, wrongType } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import type { Sample } from '../../types/time-series/chunk.ts';
import { Links } from '../../types/time-series/links.ts';
import { TimeSeries } from '../../types/time-series/series.ts';
import { failure } from './words.ts';

/** Unlike Redis's own commands, these put `ERR` before it. */
export const notASeries = (): ReplyError => new ReplyError(`ERR ${wrongType().message}`);

function expectSeries(db: Database, entry: Entry | undefined): Entry {
  if (!entry) throw failure('the key does not exist');
  if (!db.collections.holds(entry, TimeSeries)) throw notASeries();
  return entry;
}

export const seriesToRead = (db: Database, key: Slice): TimeSeries =>
  db.collections.of(expectSeries(db, db.keys.findForRead(key)), TimeSeries);

export const seriesToChange = (db: Database, key: Slice): TimeSeries =>
  db.collections.openToChange(expectSeries(db, db.keys.findForWrite(key)), TimeSeries);

/** What LATEST adds to a series. */
export const openBucketOf = (db: Database, key: Slice | string, series: TimeSeries): Sample | undefined =>
  new Links(db, 'read').openBucketOf(key.toString(), series);
