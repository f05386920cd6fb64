import { wrongArity } from '../../base/errors.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { rowsFor, runQuery } from '../../types/time-series/query.ts';
import { Allowance } from '../../types/time-series/rows.ts';
import { openBucketOf, seriesToRead } from './lookup.ts';
import { rangeQueryOf, rangeSyntax } from './range-options.ts';
import { replyRows, replySample } from './replies.ts';
import { failure } from './words.ts';

const get = command({
  name: 'TS.GET',
  summary: 'Returns the newest sample of a time series.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['read', 'fast', 'timeseries'],
  syntax: 'key [LATEST]',
  keys: ['RO access'],
  run({ args, command, db, reply }) {
    if (args.remaining > 2) throw wrongArity(command.name);
    const key = args.next();
    const series = seriesToRead(db, key);
    const latest = args.accept('LATEST');
    if (!args.done) throw failure('wrong 3rd argument');
    replySample(reply, (latest && openBucketOf(db, key, series)) || series.newest);
  },
});

const rangeCommand = (name: string, since: string, reverse: boolean): CommandDefinition =>
  command({
    name,
    summary: `Returns the samples between two timestamps, or their aggregates, ${reverse ? 'newest' : 'oldest'} first.`,
    since,
    flags: ['readonly'],
    categories: ['read', 'timeseries'],
    syntax: `key ${rangeSyntax()}`,
    keys: ['RO access'],
    run(call) {
      const { args, db, reply } = call;
      const key = args.next();
      const series = seriesToRead(db, key);
      const query = rangeQueryOf(call, reverse);
      const rows = rowsFor(query, new Allowance(db.state.limits));
      runQuery(series, query, query.latest ? openBucketOf(db, key, series) : undefined, rows);
      replyRows(reply, rows);
    },
  });

export const readCommands = [get, rangeCommand('TS.RANGE', '1.0.0', false), rangeCommand('TS.REVRANGE', '1.4.0', true)];
