import { ReplyError } from '../../base/errors.ts';
import type { Args } from '../../resp/args.ts';
import { type Expression, parseExpression } from '../expressions/index.ts';
import { badArguments, countAfter, listAfter, withoutAt, wordAfter } from './arguments.ts';

export interface Reduction {
  readonly reducer: string;
  readonly operands: readonly string[];
  readonly as: string;
}

export interface SortKey {
  readonly property: string;
  descending: boolean;
}

/** SORTBY, LIMIT or both. */
export interface Arrangement {
  readonly kind: 'arrange';
  keys: readonly SortKey[];
  offset: number;
  limit: number | undefined;
}

export type Step =
  | { readonly kind: 'load'; readonly property: string; readonly as: string }
  | { readonly kind: 'loadAll' }
  | { readonly kind: 'apply'; readonly expression: Expression; readonly as: string }
  | { readonly kind: 'filter'; readonly expression: Expression }
  | { readonly kind: 'group'; readonly properties: readonly string[]; readonly reductions: readonly Reduction[] }
  | Arrangement;

export interface CursorOptions {
  count: number;
  maxIdleMs: number;
}

export interface AggregateRequest {
  readonly steps: Step[];
  addsScores: boolean;
  /** `LIMIT 0 0`: the rows are counted, and none is answered. */
  countsOnly: boolean;
  cursor: CursorOptions | undefined;
}

const MAX_CLAUSES = 1024;
const ROWS_A_PAGE = 1000;

export interface RequestLimits {
  readonly maxRows: number;
  readonly maxIdleMs: number;
}

/** Reads what follows the query. `acceptQueryOption` steps over an option that FT.SEARCH has too, if one is next. */
export function parseAggregateRequest(
  args: Args,
  limits: RequestLimits,
  acceptQueryOption: () => boolean,
): AggregateRequest {
  const request: AggregateRequest = { steps: [], addsScores: false, countsOnly: false, cursor: undefined };
  const { steps } = request;
  const query = args.position - 1;
  for (let clauses = 1; !args.done; clauses++) {
    if (clauses > MAX_CLAUSES) throw new ReplyError(`A pipeline has at most ${MAX_CLAUSES} clauses`);
    if (args.accept('LOAD')) steps.push(...readLoad(args));
    else if (args.accept('APPLY')) steps.push(readApply(args));
    else if (args.accept('FILTER')) steps.push({ kind: 'filter', expression: readExpression('FILTER', args) });
    else if (args.accept('GROUPBY')) steps.push(readGroupBy(args));
    else if (args.accept('SORTBY')) readSortBy(args, steps);
    else if (args.accept('LIMIT')) readLimit(args, request, limits);
    else if (args.accept('ADDSCORES')) request.addsScores = true;
    else if (args.accept('WITHCURSOR')) request.cursor = readCursor(args, limits);
    else if (!acceptQueryOption()) {
      throw new ReplyError(`Unknown argument \`${args.peek()}\` at position ${args.position - query} for <main>`);
    }
  }
  return request;
}

const readExpression = (keyword: string, args: Args): Expression => parseExpression(wordAfter(keyword, args));

function readLoad(args: Args): Step[] {
  if (args.accept('*')) return [{ kind: 'loadAll' }];
  const words = listAfter('LOAD', args);
  const steps: Step[] = [];
  for (let i = 0; i < words.length; i++) {
    const property = withoutAt(words[i]);
    const isRenamed = words[i + 1]?.toUpperCase() === 'AS';
    if (isRenamed) i += 2;
    if (i >= words.length) throw new ReplyError('LOAD path AS name - must be accompanied with NAME');
    steps.push({ kind: 'load', property, as: isRenamed ? words[i] : property });
  }
  return steps;
}

function readApply(args: Args): Step {
  const expression = readExpression('APPLY', args);
  return { kind: 'apply', expression, as: args.accept('AS') ? wordAfter('AS', args) : expression.source };
}

function readGroupBy(args: Args): Step {
  const words = listAfter('GROUPBY', args);
  const bare = words.find((word) => !word.startsWith('@'));
  if (bare !== undefined) throw badArguments('GROUPBY', `Unknown property \`${bare}\`. Did you mean \`@${bare}\`?`);
  const reductions: Reduction[] = [];
  while (args.accept('REDUCE')) {
    if (reductions.length === MAX_CLAUSES) throw badArguments('GROUPBY', `It has more than ${MAX_CLAUSES} reducers`);
    const reducer = wordAfter('REDUCE', args);
    const operands = listAfter(reducer, args);
    const generated = `__generated_alias${reducer}${operands.map(withoutAt).join()}`;
    const as = args.accept('AS') ? wordAfter('AS', args) : generated.replace(/[A-Z]+/g, (run) => run.toLowerCase());
    reductions.push({ reducer, operands, as });
  }
  return { kind: 'group', properties: words.map(withoutAt), reductions };
}

function readSortKeys(args: Args): SortKey[] {
  const keys: SortKey[] = [];
  for (const word of listAfter('SORTBY', args)) {
    const last = keys.at(-1);
    if (word.startsWith('@')) keys.push({ property: withoutAt(word), descending: false });
    else if (last && /^(ASC|DESC)$/i.test(word)) last.descending = /^DESC$/i.test(word);
    else throw new ReplyError(`MISSING ASC or DESC after sort field (${word})`);
  }
  return keys;
}

/** The last step that changes which rows there are, or their order. */
const lastShaping = (steps: readonly Step[], kinds = ['arrange', 'group', 'filter']): Step | undefined =>
  steps.filter(({ kind }) => kinds.includes(kind)).at(-1);

function addArrangement(steps: Step[]): Arrangement {
  const step: Arrangement = { kind: 'arrange', keys: [], offset: 0, limit: undefined };
  steps.push(step);
  return step;
}

/** A LIMIT just before SORTBY applies to the sorted rows, like one after it. */
function readSortBy(args: Args, steps: Step[]): void {
  const last = lastShaping(steps);
  if (last?.kind === 'arrange' && last.keys.length === 0) steps.push(...steps.splice(steps.indexOf(last), 1));
  const step = last?.kind === 'arrange' && last.keys.length === 0 ? last : addArrangement(steps);
  step.keys = readSortKeys(args);
  if (args.accept('MAX')) step.limit = countAfter('MAX', args) || step.limit;
}

function readLimit(args: Args, request: AggregateRequest, { maxRows }: RequestLimits): void {
  if (args.remaining < 2) throw new ReplyError('LIMIT requires two arguments');
  const [offset, limit] = [countAfter('LIMIT', args), countAfter('LIMIT', args)];
  if (limit > maxRows) throw new ReplyError(`LIMIT exceeds maximum of ${maxRows}`);
  if (offset > 0 && limit === 0) throw new ReplyError('The `offset` of the LIMIT must be 0 when `num` is 0');
  request.countsOnly = limit === 0;
  if (request.countsOnly) return;
  // It replaces the default limit of an earlier SORTBY, even with a FILTER between them.
  const earlier = lastShaping(request.steps, ['arrange', 'group']);
  if (earlier?.kind === 'arrange') earlier.limit ??= Infinity;
  const last = lastShaping(request.steps);
  Object.assign(last?.kind === 'arrange' ? last : addArrangement(request.steps), { offset, limit });
}

function readCursor(args: Args, { maxIdleMs }: RequestLimits): CursorOptions {
  const options = { count: ROWS_A_PAGE, maxIdleMs };
  for (;;) {
    if (args.accept('COUNT')) options.count = countAfter('COUNT', args, 1);
    else if (args.accept('MAXIDLE')) options.maxIdleMs = Math.min(countAfter('MAXIDLE', args, 1), maxIdleMs);
    else return options;
  }
}
