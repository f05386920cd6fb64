import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { SortedSetEvent } from '../../types/sorted-set/sorted-set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { readFloat } from '../shared/floats.ts';
import { readCardinalityLimit } from '../shared/multi-key.ts';
import { logAsMembers } from './logging.ts';
import {
  AGGREGATES,
  countShared,
  difference,
  intersection,
  type Operation,
  readSource,
  type Source,
  union,
  withScoresOfOne,
} from './operations.ts';
import { replyWithSpan } from './replies.ts';

const KEYS = 'numkeys:int key...';
const WEIGHING = '[WEIGHTS (weight:float...)] [AGGREGATE (SUM | MIN | MAX | COUNT)]';
const WEIGHING_OPTIONS = { COUNT: '8.8.0' };

function readSources({ args, db, command }: Call): Source[] {
  const count = args.integer();
  if (count < 1) throw new ReplyError(`ERR at least 1 input key is needed for '${command.name}' command`);
  return args.take(count).map((key) => readSource(db, key));
}

const AGGREGATE_NAMES = ['SUM', 'MIN', 'MAX', 'COUNT'] as const;
type AggregateName = (typeof AGGREGATE_NAMES)[number];

function readAggregate(args: Args): AggregateName {
  const name = args.acceptOneOf(AGGREGATE_NAMES);
  if (!name) throw syntaxError();
  return name;
}

interface Outcome {
  readonly result: SortedSetValue;
  readonly aggregate: AggregateName;
  readonly withScores: boolean;
}

/** Reads the keys and the options, and works out the result. */
function compute(call: Call, operation: Operation, stores: boolean): Outcome {
  const { args, db } = call;
  const sources = readSources(call);
  const weighs = operation !== difference;
  let operands = sources.map((source) => ({ source, weight: 1 }));
  let aggregate: AggregateName = 'SUM';
  let withScores = false;
  while (!args.done) {
    if (weighs && args.acceptWith('WEIGHTS', sources.length)) {
      operands = sources.map((source) => ({ source, weight: readFloat(call, 'ERR weight value is not a float') }));
    } else if (weighs && args.acceptWith('AGGREGATE')) aggregate = readAggregate(args);
    else if (!stores && args.accept('WITHSCORES')) withScores = true;
    else throw syntaxError();
  }
  const result = db.collections.create(SortedSetValue);
  // A listpack would make each lookup O(n), and lose the sign of a score of -0.
  result.convert('skiplist');
  if (aggregate === 'COUNT')
    operands = operands.map(({ source, weight }) => ({ source: withScoresOfOne(source), weight }));
  operation(result, operands, AGGREGATES[aggregate === 'COUNT' ? 'SUM' : aggregate]);
  return { result, aggregate, withScores };
}

function replyWithResult(call: Call, operation: Operation): void {
  const { result, withScores } = compute(call, operation, false);
  replyWithSpan(call.reply, result, { start: 0, end: result.size }, { reverse: false, withScores });
}

function storeResult(call: Call, operation: Operation, event: SortedSetEvent): void {
  const destination = call.args.next();
  const { result, aggregate } = compute(call, operation, true);
  result.compact();
  call.db.collections.store(destination, result, event);
  if (aggregate === 'COUNT') logAsMembers(call, destination, result);
  call.reply.integer(result.size);
}

const READS = { flags: ['readonly'], keys: ['RO access'] } as const;
const STORES = { flags: ['write', 'denyoom'], keys: ['OW update', 'RO access'] } as const;

const zunion = command({
  name: 'ZUNION',
  summary: 'Lists the members that any of the sorted sets has, with their scores combined.',
  since: '6.2.0',
  ...READS,
  options: WEIGHING_OPTIONS,
  syntax: `${KEYS} ${WEIGHING} [WITHSCORES]`,
  run: (call) => replyWithResult(call, union),
});

const zinter = command({
  name: 'ZINTER',
  summary: 'Lists the members that all of the sorted sets have, with their scores combined.',
  since: '6.2.0',
  ...READS,
  options: WEIGHING_OPTIONS,
  syntax: `${KEYS} ${WEIGHING} [WITHSCORES]`,
  run: (call) => replyWithResult(call, intersection),
});

const zdiff = command({
  name: 'ZDIFF',
  summary: 'Lists the members of the first sorted set that none of the others has.',
  since: '6.2.0',
  ...READS,
  syntax: `${KEYS} [WITHSCORES]`,
  run: (call) => replyWithResult(call, difference),
});

const zunionstore = command({
  name: 'ZUNIONSTORE',
  summary: 'Stores what ZUNION would list.',
  since: '2.0.0',
  ...STORES,
  options: WEIGHING_OPTIONS,
  syntax: `destination:key ${KEYS} ${WEIGHING}`,
  run: (call) => storeResult(call, union, 'zunionstore'),
});

const zinterstore = command({
  name: 'ZINTERSTORE',
  summary: 'Stores what ZINTER would list.',
  since: '2.0.0',
  ...STORES,
  options: WEIGHING_OPTIONS,
  syntax: `destination:key ${KEYS} ${WEIGHING}`,
  run: (call) => storeResult(call, intersection, 'zinterstore'),
});

const zdiffstore = command({
  name: 'ZDIFFSTORE',
  summary: 'Stores what ZDIFF would list.',
  since: '6.2.0',
  ...STORES,
  syntax: `destination:key ${KEYS}`,
  run: (call) => storeResult(call, difference, 'zdiffstore'),
});

const zintercard = command({
  name: 'ZINTERCARD',
  summary: 'Counts the members that all of the sorted sets have, up to a limit.',
  since: '7.0.0',
  ...READS,
  syntax: `${KEYS} [LIMIT limit:int]`,
  run(call) {
    const { args, reply } = call;
    const sources = readSources(call);
    let limit = Infinity;
    while (args.acceptWith('LIMIT')) limit = readCardinalityLimit(args);
    args.expectEnd();
    reply.integer(countShared(sources, limit));
  },
});

export const algebraCommands = [zunion, zinter, zdiff, zunionstore, zinterstore, zdiffstore, zintercard];
