import { wrongArity } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { AGGREGATOR_NAMES, type AggregatorName } from '../../types/time-series/aggregators.ts';
import { withSeries } from '../../types/time-series/label-index.ts';
import { type Label, valueOfLabel } from '../../types/time-series/labels.ts';
import { type RangeQuery, reduceRows, rowsFor, runQuery } from '../../types/time-series/query.ts';
import { Allowance, type Rows } from '../../types/time-series/rows.ts';
import { chosenLabels, filtersOf, type LabelChoice, labelChoiceOf, SHOWN_LABELS_SYNTAX } from './label-options.ts';
import { openBucketOf } from './lookup.ts';
import { findReadableMatches, type Match } from './matches.ts';
import { rangeQueryOf, rangeSyntax } from './range-options.ts';
import { openNamed, replyLabels, replyRows } from './replies.ts';
import { choiceOf, failure, Options } from './words.ts';

/** The samples of a group's series have no order among themselves, which these need. */
const NOT_REDUCERS: readonly AggregatorName[] = ['first', 'last', 'twa'];
/** V8 sorts a typed array through two arrays on the heap. */
const SORTING_BYTES_A_ROW = 16;

interface Grouping {
  readonly label: string;
  readonly reducer: AggregatorName;
}

function groupingOf({ command }: Call, options: Options, query: RangeQuery): Grouping | undefined {
  const words = options.after('GROUPBY');
  if (!words) return undefined;
  if (words.length !== 3 || !words[1].is('REDUCE')) throw wrongArity(command.name);
  const reducer = choiceOf(words[2].toString(), AGGREGATOR_NAMES);
  if (!reducer || NOT_REDUCERS.includes(reducer)) throw failure('Invalid reducer type');
  if (query.aggregation && query.aggregation.names.length > 1) {
    throw failure('GROUPBY is not allowed when multiple aggregators are specified');
  }
  return { label: words[0].toString(), reducer };
}

function replyNamedList(reply: Reply, name: string, items: readonly string[]): void {
  reply.map(1);
  reply.bulk(name);
  reply.bulks(items);
}

/** The reply to one request. */
class MultiRange {
  private readonly allowance: Allowance;

  constructor(
    private readonly call: Call,
    private readonly query: RangeQuery,
    private readonly choice: LabelChoice,
  ) {
    this.allowance = new Allowance(call.db.state.limits);
  }

  replyEach(matches: readonly Match[]): void {
    const { reply } = this.call;
    reply.nestedMap(matches.length);
    for (const match of matches) {
      openNamed(reply, match.key, reply.protocol === 2 ? 2 : 3);
      replyLabels(reply, chosenLabels(this.labelsOf(match), this.choice));
      if (reply.protocol === 3) replyNamedList(reply, 'aggregators', this.query.aggregation?.names ?? []);
      replyRows(reply, this.rowsOf([match]));
    }
  }

  /** A series without the label is in no group. */
  replyGroups(matches: readonly Match[], grouping: Grouping): void {
    const groups = new Map<string, Match[]>();
    for (const match of matches) {
      const value = valueOfLabel(this.labelsOf(match), grouping.label);
      if (value !== undefined && !groups.get(value)?.push(match)) groups.set(value, [match]);
    }
    this.call.reply.nestedMap(groups.size);
    for (const [value, members] of [...groups].sort(([a], [b]) => (a < b ? -1 : 1))) {
      this.replyGroup(grouping, value, members);
    }
  }

  private replyGroup({ label, reducer }: Grouping, value: string, members: readonly Match[]): void {
    const { reply, engine } = this.call;
    const keys = members.map(({ key }) => key);
    const labels: Label[] = [[label, value]];
    // RESP3 has places of its own for these two, and shows them as labels only when they are selected.
    if (reply.protocol === 2 || this.choice !== 'all')
      labels.push(['__reducer__', reducer], ['__source__', keys.join()]);
    openNamed(reply, `${label}=${value}`, reply.protocol === 2 ? 2 : 4);
    replyLabels(reply, chosenLabels(labels, this.choice));
    if (reply.protocol === 3) {
      replyNamedList(reply, 'reducers', [reducer]);
      replyNamedList(reply, 'sources', keys);
    }
    const rows = this.rowsOf(members);
    engine.heap.ensureRoomFor(rows.length * SORTING_BYTES_A_ROW);
    replyRows(reply, reduceRows(rows, reducer, this.query));
  }

  private labelsOf({ entry }: Match): readonly Label[] {
    return withSeries(this.call.db, entry, ({ labels }) => labels);
  }

  /** The results of the series, one after another. */
  private rowsOf(matches: readonly Match[]): Rows {
    const { query } = this;
    const { db } = this.call;
    const rows = rowsFor(query, this.allowance);
    for (const { key, entry } of matches) {
      withSeries(db, entry, (series) =>
        runQuery(series, query, query.latest ? openBucketOf(db, key, series) : undefined, rows),
      );
    }
    return rows;
  }
}

function multiRange(call: Call, reverse: boolean): void {
  const query = rangeQueryOf(call, reverse);
  const options = new Options(call.args);
  const [filterAt, groupAt] = [options.indexOf('FILTER'), options.indexOf('GROUPBY')];
  if (filterAt < 0) throw failure('missing FILTER argument');
  if (groupAt >= 0 && groupAt < filterAt) throw failure('GROUPBY should always come after filter');
  const choice = labelChoiceOf(options);
  const filterWords = call.args.toArray().slice(filterAt + 1, groupAt < 0 ? undefined : groupAt);
  if (filterWords.length === 0) throw failure('missing labels for filter argument');
  const filters = filtersOf(filterWords);
  const grouping = groupingOf(call, options, query);
  const matches = findReadableMatches(call, filters);
  const answer = new MultiRange(call, query, choice);
  if (grouping) answer.replyGroups(matches, grouping);
  else answer.replyEach(matches);
}

const multiRangeCommand = (name: string, since: string, reverse: boolean): CommandDefinition =>
  command({
    name,
    summary: `Returns a range of each time series whose labels pass some filters, ${reverse ? 'newest' : 'oldest'} first.`,
    since,
    flags: ['readonly'],
    categories: ['read', 'timeseries'],
    syntax: `${rangeSyntax(SHOWN_LABELS_SYNTAX)} FILTER filter... [GROUPBY label REDUCE reducer]`,
    arity: -4,
    run: (call) => multiRange(call, reverse),
  });

export const multiRangeCommands = [
  multiRangeCommand('TS.MRANGE', '1.0.0', false),
  multiRangeCommand('TS.MREVRANGE', '1.4.0', true),
];
