import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { NO_RANKS, type Span } from '../../types/sorted-set/encoding.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { parseRange, type RangeKind } from './bounds.ts';
import { replyWithSpan } from './replies.ts';

const NO_LIMIT = -1;
const LIMIT = '[LIMIT offset:int count:int]';

interface QueryOptions {
  kind: RangeKind;
  reverse: boolean;
  withScores: boolean;
  offset: number;
  count: number;
}

/** What a command's name has settled, and its options therefore cannot. */
interface Form {
  readonly kind?: RangeKind;
  readonly reverse?: boolean;
  readonly stores?: boolean;
}

function readOptions(args: Args, { kind, reverse, stores }: Form): QueryOptions {
  let withScores = false;
  let offset = 0;
  let count = NO_LIMIT;
  while (!args.done) {
    if (!stores && args.accept('WITHSCORES')) withScores = true;
    else if (args.acceptWith('LIMIT', 2)) [offset, count] = [args.integer(), args.integer()];
    else if (reverse === undefined && args.accept('REV')) reverse = true;
    else if (!kind && args.accept('BYSCORE')) kind = 'score';
    else if (!kind && args.accept('BYLEX')) kind = 'lex';
    else throw syntaxError();
  }
  kind ??= 'rank';
  if (kind === 'rank' && count !== NO_LIMIT) {
    throw new ReplyError('ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX');
  }
  if (kind === 'lex' && withScores) {
    throw new ReplyError('ERR syntax error, WITHSCORES not supported in combination with BYLEX');
  }
  return { kind, reverse: reverse ?? false, withScores, offset, count };
}

function applyLimit(span: Span, { kind, reverse, offset, count }: QueryOptions): Span {
  if (kind === 'rank') return span;
  const length = Math.min(span.end - span.start - offset, count < 0 ? Infinity : count);
  if (offset < 0 || length <= 0) return NO_RANKS;
  const start = reverse ? span.end - offset - length : span.start + offset;
  return { start, end: start + length };
}

/** Reads `key from to` and the options, and finds what they select. */
function select(call: Call, form: Form): { set?: SortedSetValue; span: Span; options: QueryOptions } {
  const { args, db } = call;
  const key = args.next();
  const from = args.next();
  const to = args.next();
  const options = readOptions(args, form);
  const range = parseRange(call, options.kind, from, to, options.reverse);
  const set = db.collections.findForRead(key, SortedSetValue);
  return { set, span: set ? applyLimit(range(set), options) : NO_RANKS, options };
}

const query =
  (form: Form) =>
  (call: Call): void => {
    const { set, span, options } = select(call, form);
    if (set) replyWithSpan(call.reply, set, span, options);
    else call.reply.array(0);
  };

const READS_ONE_KEY = { flags: ['readonly'], keys: ['RO access'] } as const;

const zrange = command({
  name: 'ZRANGE',
  summary: 'Lists the members between two ranks, scores or strings, in either direction.',
  since: '1.2.0',
  ...READS_ONE_KEY,
  syntax: `key start stop [BYSCORE | BYLEX] [REV] ${LIMIT} [WITHSCORES]`,
  run: query({}),
});

const zrevrange = command({
  name: 'ZREVRANGE',
  summary: 'Lists the members between two ranks, counted from the highest score.',
  since: '1.2.0',
  ...READS_ONE_KEY,
  syntax: 'key start:int stop:int [WITHSCORES]',
  run: query({ kind: 'rank', reverse: true }),
});

const zrangebyscore = command({
  name: 'ZRANGEBYSCORE',
  summary: 'Lists the members between two scores, lowest first.',
  since: '1.0.5',
  ...READS_ONE_KEY,
  syntax: `key min:float max:float [WITHSCORES] ${LIMIT}`,
  run: query({ kind: 'score', reverse: false }),
});

const zrevrangebyscore = command({
  name: 'ZREVRANGEBYSCORE',
  summary: 'Lists the members between two scores, highest first.',
  since: '2.2.0',
  ...READS_ONE_KEY,
  syntax: `key max:float min:float [WITHSCORES] ${LIMIT}`,
  run: query({ kind: 'score', reverse: true }),
});

const zrangebylex = command({
  name: 'ZRANGEBYLEX',
  summary: 'Lists the members between two strings, in a set whose scores are all equal.',
  since: '2.8.9',
  ...READS_ONE_KEY,
  syntax: `key min max ${LIMIT}`,
  run: query({ kind: 'lex', reverse: false }),
});

const zrevrangebylex = command({
  name: 'ZREVRANGEBYLEX',
  summary: 'Lists the members between two strings, last first, in a set whose scores are all equal.',
  since: '2.8.9',
  ...READS_ONE_KEY,
  syntax: `key max min ${LIMIT}`,
  run: query({ kind: 'lex', reverse: true }),
});

const zrangestore = command({
  name: 'ZRANGESTORE',
  summary: 'Copies what ZRANGE would list to another key.',
  since: '6.2.0',
  flags: ['write', 'denyoom'],
  syntax: `destination:key source:key start stop [BYSCORE | BYLEX] [REV] ${LIMIT}`,
  keys: ['OW update', 'RO access'],
  run(call) {
    const { args, db, reply } = call;
    const destination = args.next();
    const { set, span } = select(call, { stores: true });
    const copy = db.collections.create(SortedSetValue);
    copy.expect(span.end - span.start);
    set?.walk(span, false, (member, score) => copy.set(member, score));
    db.collections.store(destination, copy, 'zrangestore');
    reply.integer(copy.size);
  },
});

export const rangeQueryCommands = [
  ...[zrange, zrevrange, zrangebyscore, zrevrangebyscore],
  ...[zrangebylex, zrevrangebylex, zrangestore],
];
