import { wrongArity } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { withSeries } from '../../types/time-series/label-index.ts';
import { chosenLabels, filtersOf, labelChoiceOf, SHOWN_LABELS_SYNTAX } from './label-options.ts';
import { openBucketOf } from './lookup.ts';
import { findMatches, findReadableMatches } from './matches.ts';
import { openNamed, replyLabels, replySample } from './replies.ts';
import { Options } from './words.ts';

const queryIndex = command({
  name: 'TS.QUERYINDEX',
  summary: 'Returns the keys of the time series whose labels pass some filters.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['read', 'timeseries'],
  syntax: 'filter...',
  run(call) {
    const matches = findMatches(call, filtersOf(call.args.rest()));
    call.reply.set(matches.length);
    for (const { key } of matches) call.reply.bulk(key);
  },
});

const mget = command({
  name: 'TS.MGET',
  summary: 'Returns the newest sample of each time series whose labels pass some filters.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['read', 'timeseries'],
  syntax: `[LATEST] ${SHOWN_LABELS_SYNTAX} FILTER filter...`,
  run(call) {
    const { args, command, db, reply } = call;
    const options = new Options(args);
    const filterWords = options.after('FILTER');
    if (!filterWords) throw wrongArity(command.name);
    const choice = labelChoiceOf(options);
    const latest = options.has('LATEST');
    const matches = findReadableMatches(call, filtersOf(filterWords));
    reply.nestedMap(matches.length);
    for (const { key, entry } of matches) {
      withSeries(db, entry, (series) => {
        openNamed(reply, key, 2);
        replyLabels(reply, chosenLabels(series.labels, choice));
        replySample(reply, (latest && openBucketOf(db, key, series)) || series.newest);
      });
    }
  },
});

export const labelCommands = [queryIndex, mget];
