import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { LabelIndex } from '../../types/time-series/label-index.ts';
import { Rule } from '../../types/time-series/rule.ts';
import { TimeSeries } from '../../types/time-series/series.ts';
import { seriesToChange } from './lookup.ts';
import {
  applySettings,
  checkLabelBytes,
  ENCODING_SYNTAX,
  initialise,
  type Settings,
  settingsOf,
  settingsSyntax,
} from './settings.ts';
import { failure, Options } from './words.ts';

/** The key vanishes again if the command fails before it reports a change. */
const addSeries = ({ db, engine }: Call, key: Slice, settings: Settings): TimeSeries =>
  initialise(db.collections.findOrCreate(key, TimeSeries), settings, engine.config.values);

/** Creates the series for a write to a missing key, with the rules and destinations of `ts-compaction-policy`. */
export function createForWrite(call: Call, key: Slice, options: Options): TimeSeries {
  const { db } = call;
  const config = call.engine.config.values;
  const settings = settingsOf(call, options);
  const series = addSeries(call, key, settings);
  const destinations: TimeSeries[] = [];
  for (const { aggregator, duration, retention, alignment } of config['ts-compaction-policy']) {
    const upperCase = aggregator.toUpperCase();
    const name = `${key}_${upperCase}_${duration}${alignment === 0 ? '' : `_${alignment}`}`;
    if (db.keys.findForWrite(Slice.from(name))) continue;
    const labels = checkLabelBytes([...series.labels, ['aggregation', upperCase], ['time_bucket', String(duration)]]);
    const compressed = config['ts-encoding'] === 'compressed';
    const destination = addSeries(call, Slice.from(name), { retention, labels, compressed });
    destination.source = key.toString();
    series.rules = [...series.rules, new Rule(name, aggregator, duration, alignment)];
    destinations.push(destination);
  }
  for (const destination of destinations) db.collections.changed(destination);
  return series;
}

const create = command({
  name: 'TS.CREATE',
  summary: 'Creates an empty time series.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'timeseries'],
  syntax: `key ${settingsSyntax(ENCODING_SYNTAX)}`,
  keys: ['RW access update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const settings = settingsOf(call, new Options(args));
    if (db.keys.findForWrite(key)) throw failure('key already exists');
    db.collections.changed(addSeries(call, key, settings), 'ts.create');
    reply.ok();
  },
});

const alter = command({
  name: 'TS.ALTER',
  summary: 'Changes the settings or the labels of a time series.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'timeseries'],
  syntax: `key ${settingsSyntax()}`,
  keys: ['RW access update'],
  run(call) {
    const { args, db, engine, reply } = call;
    const key = args.next();
    const settings = settingsOf(call, new Options(args));
    const series = seriesToChange(db, key);
    applySettings(series, settings);
    if (settings.labels) engine.service(LabelIndex).relabelled(series);
    db.collections.changed(series, 'ts.alter');
    reply.ok();
  },
});

export const createCommands = [create, alter];
