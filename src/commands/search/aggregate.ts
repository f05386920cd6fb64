import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { Budget } from '../../search/aggregation/budget.ts';
import type { Cursor } from '../../search/aggregation/cursors.ts';
import { type Page, Pipeline } from '../../search/aggregation/pipeline.ts';
import { parseAggregateRequest } from '../../search/aggregation/request.ts';
import type { Document } from '../../search/documents.ts';
import { isList, NamedValues, toText, type Value } from '../../search/expressions/values.ts';
import { Indexes } from '../../search/indexes.ts';
import type { Execution } from '../../search/query/execution.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { expectArguments, integerFor } from './arguments.ts';
import { indexNamed, QueryOptions, runQuery } from './querying.ts';
import { type Report, writeReport } from './reports.ts';

const QUERIES = { since: '1.1.0', flags: ['readonly'], categories: ['read', 'search'], arity: -1 } as const;
/** What a cursor keeps on the heap for each hit. */
const HIT_BYTES = 100;
const TIMED_OUT = 'Timeout limit was reached';

function writeValue(reply: Reply, value: Value): void {
  if (!isList(value)) return value === null ? reply.null() : reply.bulk(toText(value));
  if (value instanceof NamedValues) reply.map(value.length / 2);
  else reply.array(value.length);
  for (const item of value) writeValue(reply, item);
}

function writeRow(reply: Reply, row: Page['rows'][number]): void {
  reply.map(row.length);
  for (const [name, value] of row) {
    reply.bulk(name);
    writeValue(reply, value);
  }
}

function writePage({ engine, reply }: Call, page: Page): void {
  const { rows, warnings, timedOut } = page;
  if (timedOut && engine.config.values['search-on-timeout'] === 'fail') throw new ReplyError(TIMED_OUT);
  if (reply.protocol === 2) {
    reply.array(1 + rows.length);
    reply.integer(page.readAtFirstRow);
    for (const row of rows) writeRow(reply, row);
    return;
  }
  const results: Report = () => {
    reply.array(rows.length);
    for (const row of rows) writeReport(reply, { extra_attributes: () => writeRow(reply, row), values: [] });
  };
  const warning = timedOut ? [TIMED_OUT] : warnings;
  writeReport(reply, { attributes: [], format: 'STRING', results, total_results: page.read, warning });
}

/** A page, and the cursor's id or after the last page 0. A cursor whose page fails is closed. */
function writeCursorPage(call: Call, index: SearchIndex, cursor: Cursor): void {
  const open = call.engine.service(Indexes).cursors.of(index);
  open.delete(cursor.id);
  const page = cursor.pipeline.nextPage(cursor.options.count);
  call.reply.array(2);
  writePage(call, page);
  call.reply.integer(page.isLast ? 0 : cursor.id);
  cursor.usedAt = call.db.now;
  if (!page.isLast) open.set(cursor.id, cursor);
}

/** Answers FT.AGGREGATE. The cursor of the arguments stands after the query. */
export function runAggregate(call: Call, index: SearchIndex, query: string): Execution {
  const { args, engine } = call;
  const options = new QueryOptions(call);
  const { 'search-max-aggregate-results': most, 'search-cursor-max-idle': maxIdleMs } = engine.config.values;
  const limits = { maxRows: most < 0 ? Infinity : most, maxIdleMs };
  const request = parseAggregateRequest(args, limits, () => options.accept(args));
  options.scored = request.addsScores;
  const execution = runQuery(call, index, query, options);
  const isIndexed = (document: Document): boolean => index.table.byId.get(document.id) === document;
  const pipeline = new Pipeline(request, {
    definition: index.definition,
    dialect: options.dialect,
    matches: execution,
    warnings: execution.warnings,
    budget: new Budget(engine.heap, options.timeoutMs),
    random: engine.random,
    open: ({ document }) => (isIndexed(document) ? index.contentOf(document.key) : undefined),
    matchedTerms: (hit) => (isIndexed(hit.document) ? [...execution.termsOf(hit, true)] : []),
  });
  if (request.cursor) {
    engine.heap.ensureRoomToKeep(execution.hits.length * HIT_BYTES);
    writeCursorPage(call, index, engine.service(Indexes).cursors.open(index, pipeline, request.cursor));
  } else writePage(call, pipeline.nextPage(limits.maxRows));
  return execution;
}

const aggregate = command({
  ...QUERIES,
  name: 'FT.AGGREGATE',
  summary: 'Groups, computes, filters and sorts the documents that match a query.',
  syntax: 'index query [step ...]',
  run(call) {
    expectArguments(call, 2);
    runAggregate(call, indexNamed(call, call.args.text()), call.args.text());
  },
});

const cursor = command({
  ...QUERIES,
  name: 'FT.CURSOR',
  summary: 'Reads the next rows of an aggregation, or closes its cursor.',
  syntax: 'action index cursor:int [COUNT count:int]',
  run(call) {
    const { args, engine, reply } = call;
    expectArguments(call, 3);
    const action = args.text().toUpperCase();
    const index = indexNamed(call, args.text());
    const id = args.integer('Bad cursor ID');
    const cursors = engine.service(Indexes).cursors;
    if (action === 'GC') return reply.integer(cursors.deleteIdle(index));
    if (action !== 'READ' && action !== 'DEL') throw new ReplyError('Unknown subcommand');
    const found = cursors.of(index).get(id);
    if (!found) {
      throw new ReplyError(action === 'DEL' ? 'Cursor does not exist' : `Cursor not found, id: ${id}`);
    }
    if (action === 'DEL') {
      cursors.of(index).delete(id);
      return reply.ok();
    }
    if (args.accept('COUNT')) found.options.count = integerFor(args, 'COUNT') || found.options.count;
    args.expectEnd();
    engine.service(Indexes).indexer.prepare(index);
    writeCursorPage(call, index, found);
  },
});

export const aggregateCommands = [aggregate, cursor];
