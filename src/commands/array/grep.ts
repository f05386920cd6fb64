import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { UInt64 } from '../../base/int64.ts';
import { MatchBudget } from '../../base/regex/matcher.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { plus } from '../../types/array/indexes.ts';
import { indexOf, readLimit, replyWithElement, replyWithIndex } from './indexes.ts';
import { checkLength, PREDICATE_KINDS, type Predicate, testOf, withRegexErrors } from './predicates.ts';
import { READING } from './read.ts';

const MAX_PREDICATES = 250;
/** The most that a compiled regular expression takes on the heap. */
const HEAP_BYTES_A_REGEX = 2 * 2 ** 20;
/** The heap is asked for room after every so many matches. */
const MATCHES_A_CHECK = 65_536;
const HEAP_BYTES_A_MATCH = 40;

/** `+` stands for the array's last index. */
type Bound = UInt64 | '+';

interface Search {
  readonly from: Bound;
  readonly to: Bound;
  readonly predicates: Predicate[];
  needsAll: boolean;
  limit: number;
  withValues: boolean;
  ignoresCase: boolean;
}

function readBound(args: Args): Bound {
  if (args.accept('-')) return 0;
  return args.accept('+') ? '+' : indexOf(args.next());
}

function readPredicate(args: Args, { predicates }: Search): void {
  const kind = args.acceptOneOf(PREDICATE_KINDS);
  if (!kind) throw syntaxError();
  const predicate = { kind, operand: args.next() };
  if (predicates.length === MAX_PREDICATES)
    throw new ReplyError(`ERR too many predicates, maximum is ${MAX_PREDICATES}`);
  checkLength(predicate);
  predicates.push(predicate);
}

function readSearch(args: Args): Search {
  const [from, to] = [readBound(args), readBound(args)];
  const search: Search = {
    from,
    to,
    predicates: [],
    needsAll: false,
    limit: Infinity,
    withValues: false,
    ignoresCase: false,
  };
  while (!args.done) {
    if (args.accept('AND')) search.needsAll = true;
    else if (args.accept('OR')) search.needsAll = false;
    else if (args.accept('LIMIT')) search.limit = readLimit(args);
    else if (args.accept('WITHVALUES')) search.withValues = true;
    else if (args.accept('NOCASE')) search.ignoresCase = true;
    else readPredicate(args, search);
  }
  if (search.predicates.length === 0) throw syntaxError();
  return search;
}

function compile({ engine }: Call, { predicates, needsAll, ignoresCase }: Search): (element: Slice) => boolean {
  const budget = new MatchBudget();
  const tests = predicates.map((predicate) => {
    engine.heap.ensureRoomFor(predicate.kind === 'RE' ? HEAP_BYTES_A_REGEX : predicate.operand.length);
    return testOf(predicate, ignoresCase, budget);
  });
  return (element) => {
    budget.allowFor(element.length);
    return needsAll ? tests.every((test) => test(element)) : tests.some((test) => test(element));
  };
}

function grep(call: Call): void {
  const { args, db, engine, reply } = call;
  const key = args.next();
  const search = readSearch(args);
  const matches = compile(call, search);
  const array = db.collections.findForRead(key, ArrayValue);
  if (!array) return reply.array(0);
  const resolve = (bound: Bound): UInt64 => (bound === '+' ? plus(array.length, -1) : bound);
  const found: UInt64[] = [];
  array.walk(resolve(search.from), resolve(search.to), (index, element) => {
    if (!matches(element)) return true;
    if (found.push(index) % MATCHES_A_CHECK === 0) engine.heap.ensureRoomFor(found.length * HEAP_BYTES_A_MATCH);
    return found.length < search.limit;
  });
  reply.array(found.length);
  for (const index of found) {
    if (search.withValues) replyWithElement(reply, index, array.get(index) as Slice);
    else replyWithIndex(reply, index);
  }
}

export const argrep = command({
  ...READING,
  name: 'ARGREP',
  summary:
    'Returns the indexes in a range whose values equal a string, contain one, or fit a glob or a regular expression.',
  syntax:
    'key start end (EXACT string | MATCH string | GLOB pattern | RE pattern)... [AND | OR | LIMIT limit:int | WITHVALUES | NOCASE]...',
  run: (call) => withRegexErrors(() => grep(call)),
});
