import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import type { Word } from '../../resp/args.ts';
import type { Entry } from '../../store/records.ts';
import type { Sample } from '../../types/time-series/chunk.ts';
import { Compaction } from '../../types/time-series/compaction.ts';
import { Links } from '../../types/time-series/links.ts';
import { PackedSeries } from '../../types/time-series/packed-series.ts';
import { type DuplicatePolicy, TimeSeries } from '../../types/time-series/series.ts';
import { minus } from '../../types/time-series/time.ts';
import { createForWrite } from './create.ts';
import { notASeries, seriesToChange } from './lookup.ts';
import { ENCODING_SYNTAX, policyOf, policyOfSeries, policySyntax, settingsSyntax } from './settings.ts';
import { failure, integerOf, Options, sampleValueOf, takeSpan, timestampOf } from './words.ts';

const notASeriesKey = (): ReplyError => failure('the key is not a TSDB key');

const refusedDuplicate = (): ReplyError =>
  failure(
    'Error at upsert, update is not supported when DUPLICATE_POLICY is set to BLOCK mode, or either current or new ' +
      'value is NaN and DUPLICATE_POLICY is MAX/MIN/SUM',
  );

function sampleOf({ db }: Call, timeWord: Slice, valueWord: Slice): Sample {
  const value = sampleValueOf(valueWord);
  if (value === undefined) throw failure('invalid value');
  const time = timeWord.is('*') ? Math.floor(db.now) : integerOf(timeWord, 'invalid timestamp');
  if (time < 0) throw failure('invalid timestamp, must be a nonnegative integer');
  return { time, value };
}

/** The entry of the series at a key, or undefined if the key is missing. */
function findSeries({ db }: Call, key: Slice, wrongType: () => ReplyError): Entry | undefined {
  const entry = db.keys.findForWrite(key);
  if (entry && !db.collections.holds(entry, TimeSeries)) throw wrongType();
  return entry;
}

const open = ({ db }: Call, entry: Entry): TimeSeries => db.collections.openToChange(entry, TimeSeries);

/** Most samples just go on the end, and for that a packed series need not be opened. Returns whether this one did. */
function appendUnopened({ db }: Call, entry: Entry, sample: Sample): boolean {
  const packed = db.collections.packedBytesOf(entry);
  const series = packed && new PackedSeries(packed, db.state.options.context.buffers);
  if (!series?.canAppend(sample.time)) return false;
  db.collections.editPacked(entry, series.lengthToAppend, 'ts.add', (bytes) => series.append(bytes, sample));
  return true;
}

/** What a timestamp holds after a second value, or undefined if the policy refuses that. */
function resolveDuplicate(policy: DuplicatePolicy, old: number, given: number): number | undefined {
  if (policy === 'first') return Number.isNaN(old) ? given : old;
  if (policy === 'last') return Number.isNaN(given) ? old : given;
  if (policy === 'block' || Number.isNaN(old) !== Number.isNaN(given)) return undefined;
  return policy === 'sum' ? old + given : Math[policy](old, given);
}

/** Whether IGNORE drops a sample, because it is too like the newest. It never drops one of a rule's destination. */
function isIgnored({ db }: Call, key: Slice, series: TimeSeries, { time, value }: Sample): boolean {
  const { samples } = series;
  if (samples.count === 0 || time < samples.lastTime) return false;
  if (minus(time, samples.lastTime) > series.ignoreMaxTimeDiff) return false;
  if (!(Math.abs(value - samples.lastValue) <= series.ignoreMaxValueDiff)) return false;
  return series.source === undefined || !new Links(db, 'write').ruleInto(key.toString(), series);
}

function store({ db }: Call, key: Slice, series: TimeSeries, time: Int64, value: number): void {
  if (series.rules.length === 0) series.set(time, value);
  else new Compaction(db, key, series).set({ time, value });
}

/** Returns false if IGNORE drops the sample. As in Redis, even a sample that is dropped or refused sends the event. */
function addSample(call: Call, key: Slice, series: TimeSeries, sample: Sample, override?: DuplicatePolicy): boolean {
  const { time } = sample;
  const policy = override ?? policyOfSeries(call, series);
  try {
    if (time < series.retainedFrom) throw failure('Timestamp is older than retention');
    if (policy === 'last' && isIgnored(call, key, series, sample)) return false;
    const old = series.samples.valueAt(time);
    const value = old === undefined ? sample.value : resolveDuplicate(policy, old, sample.value);
    if (value === undefined) throw refusedDuplicate();
    store(call, key, series, time, value);
    return true;
  } finally {
    call.db.collections.changed(series, 'ts.add');
  }
}

/** Logs the request with `words` in place of `replaced` of its own, so that a replay does not read the clock. */
function logWith({ args, log }: Call, index: number, replaced: number, ...words: Word[]): void {
  if (!log.active) return;
  const request: Word[] = args.toArray();
  request.splice(index, replaced, ...words);
  log.insteadAll(request);
}

const add = command({
  name: 'TS.ADD',
  summary: 'Adds a sample to a time series, which it creates if need be.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'timeseries'],
  syntax: `key timestamp value:float ${settingsSyntax(`${ENCODING_SYNTAX} ${policySyntax('ON_DUPLICATE')}`)}`,
  keys: ['RW access update'],
  run(call) {
    const { args, log, reply } = call;
    const key = args.next();
    const sample = sampleOf(call, args.next(), args.next());
    const options = new Options(args);
    const entry = findSeries(call, key, notASeriesKey);
    const override = entry && options.after('ON_DUPLICATE');
    const policy = override && policyOf(override);
    if (!entry || !appendUnopened(call, entry, sample)) {
      const series = entry ? open(call, entry) : createForWrite(call, key, options);
      log.skip();
      if (!addSample(call, key, series, sample, policy)) return reply.integer(series.samples.lastTime);
    }
    logWith(call, 2, 1, sample.time);
    reply.integer(sample.time);
  },
});

const madd = command({
  name: 'TS.MADD',
  summary: 'Adds samples to existing time series, and answers for each.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'timeseries'],
  syntax: '(key timestamp value:float)...',
  keys: ['RW access update'],
  run(call) {
    const { args, command, log, reply } = call;
    if (args.remaining % 3 !== 0) throw wrongArity(command.name);
    const logged: Word[] = ['TS.MADD'];
    reply.array(args.remaining / 3);
    while (!args.done) {
      const [key, time, value] = args.take(3);
      try {
        const sample = sampleOf(call, time, value);
        const entry = findSeries(call, key, notASeriesKey);
        if (!entry) throw notASeriesKey();
        const series = appendUnopened(call, entry, sample) ? undefined : open(call, entry);
        const added = !series || addSample(call, key, series, sample);
        if (added && log.active) logged.push(key, sample.time, value);
        reply.integer(added ? sample.time : series.samples.lastTime);
      } catch (error) {
        if (!(error instanceof ReplyError)) throw error;
        reply.error(error.message);
      }
    }
    if (logged.length > 1) log.insteadAll(logged);
    else log.skip();
  },
});

function increment(call: Call, sign: 1 | -1): void {
  const { args, db, log, reply } = call;
  const key = args.next();
  const entry = findSeries(call, key, notASeries);
  const amount = sampleValueOf(args.next());
  if (amount === undefined || Number.isNaN(amount)) throw failure('invalid increase/decrease value');
  const options = new Options(args);
  const given = options.after('TIMESTAMP');
  const time = !given || given[0]?.is('*') ? Math.floor(db.now) : timestampOf(given[0], 'invalid timestamp');
  const series = entry ? open(call, entry) : createForWrite(call, key, options);
  const { lastTime, lastValue } = series.samples;
  if (time < lastTime) {
    throw new ReplyError('TSDB: timestamp must be equal to or higher than the maximum existing timestamp');
  }
  if (Number.isNaN(lastValue)) throw failure('cannot increment/decrement NaN value');
  const value = lastValue + sign * amount;
  const ignored = policyOfSeries(call, series) === 'last' && isIgnored(call, key, series, { time, value });
  if (!ignored) store(call, key, series, time, value);
  db.collections.changed(series, sign > 0 ? 'ts.incrby' : 'ts.decrby');
  if (ignored) log.skip();
  else if (given) logWith(call, options.indexOf('TIMESTAMP') + 1, 1, time);
  else logWith(call, args.position, 0, 'TIMESTAMP', time);
  reply.integer(ignored ? lastTime : time);
}

const incrementCommand = (name: string, sign: 1 | -1, summary: string): CommandDefinition =>
  command({
    name,
    summary,
    since: '1.0.0',
    flags: ['write', 'denyoom'],
    categories: ['write', 'timeseries'],
    syntax: `key amount:float [TIMESTAMP timestamp] ${settingsSyntax(ENCODING_SYNTAX)}`,
    keys: ['RW access update'],
    run: (call) => increment(call, sign),
  });

const del = command({
  name: 'TS.DEL',
  summary: 'Deletes the samples between two timestamps.',
  since: '1.6.0',
  flags: ['write'],
  categories: ['write', 'timeseries'],
  syntax: 'key from to',
  keys: ['RW access update'],
  run({ args, db, reply }) {
    const key = args.next();
    const span = takeSpan(args);
    const series = seriesToChange(db, key);
    series.rules = new Links(db, 'write').rulesOf(key.toString(), series);
    // A bucket cannot be worked out again once some of its samples have gone.
    if (series.rules.some((rule) => rule.startOf(span.from) < series.retainedFrom)) {
      throw failure(
        'When a series has compactions, deleting samples or compaction buckets beyond the series retention period is ' +
          'not possible',
      );
    }
    reply.integer(new Compaction(db, key, series).delete(span));
    db.collections.changed(series, 'ts.del');
  },
});

export const writeCommands = [
  add,
  madd,
  incrementCommand('TS.INCRBY', 1, 'Records the newest value of a time series plus an amount.'),
  incrementCommand('TS.DECRBY', -1, 'Records the newest value of a time series minus an amount.'),
  del,
];
