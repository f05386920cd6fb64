import { ReplyError } from '../../base/errors.ts';
import { monotonicMs } from '../../base/timers.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { Indexes } from '../../search/indexes.ts';
import { Deadline } from '../../search/query/deadline.ts';
import { Expander } from '../../search/query/expansion.ts';
import { explain as explainQuery } from '../../search/query/explain.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { runAggregate } from './aggregate.ts';
import { expectArguments } from './arguments.ts';
import { visibleFieldsOf } from './hit-fields.ts';
import { expansionOptionsOf, indexNamed, inFieldsOf, parse } from './querying.ts';
import { double, type Report, writeReport } from './reports.ts';
import { runSearch } from './search.ts';
import { SearchRequest } from './search-request.ts';

const QUERIES = { since: '1.0.0', flags: ['readonly'], categories: ['read', 'search'], arity: -1 } as const;
const EXPLAINS = { ...QUERIES, categories: ['search'], syntax: 'index query [option ...]' } as const;

const search = command({
  ...QUERIES,
  name: 'FT.SEARCH',
  summary: 'Returns the documents of an index that match a query.',
  syntax: 'index query [option ...]',
  run(call) {
    expectArguments(call, 2);
    runSearch(call, indexNamed(call, call.args.text()), call.args.text());
  },
});

/** The last line is empty. */
function explanation(call: Call): string[] {
  expectArguments(call, 2);
  const index = indexNamed(call, call.args.text());
  const text = call.args.text();
  const { options } = new SearchRequest(call, index);
  const expander = new Expander(index, expansionOptionsOf(call, index, options), new Deadline(0));
  return [...explainQuery(parse(call, index, text, options), expander, { fields: inFieldsOf(index, options) }), ''];
}

const explain = command({
  ...EXPLAINS,
  name: 'FT.EXPLAIN',
  summary: 'Shows how a query is parsed and expanded.',
  run: (call) => call.reply.bulk(explanation(call).join('\n')),
});

const explaincli = command({
  ...EXPLAINS,
  name: 'FT.EXPLAINCLI',
  summary: 'Shows how a query is parsed and expanded, as a list of lines.',
  run: (call) => writeReport(call.reply, explanation(call)),
});

/** Runs the query, which writes its reply, and returns what was measured. */
function profileOf(call: Call, index: SearchIndex, kind: 'SEARCH' | 'AGGREGATE'): Report {
  const query = call.args.text();
  const startedAt = monotonicMs();
  const execution = kind === 'SEARCH' ? runSearch(call, index, query) : runAggregate(call, index, query);
  const total = { 'Total profile time': double(monotonicMs() - startedAt) };
  const { root, hits, visited, warnings } = execution;
  const iterators = { Type: root.type, Counter: hits.length, Size: visited };
  return { ...total, Warning: warnings[0] ?? 'None', 'Iterators profile': iterators };
}

const profile = command({
  ...QUERIES,
  name: 'FT.PROFILE',
  summary: 'Runs FT.SEARCH or FT.AGGREGATE, and tells how long it took.',
  since: '2.2.0',
  syntax: 'index kind [LIMITED] QUERY query [option ...]',
  run(call) {
    const { args, reply } = call;
    expectArguments(call, 4);
    const index = indexNamed(call, args.text());
    const kind = args.acceptOneOf(['SEARCH', 'AGGREGATE']);
    if (!kind) throw new ReplyError('No `SEARCH` or `AGGREGATE` provided');
    args.accept('LIMITED');
    if (!args.acceptWith('QUERY')) throw new ReplyError('The QUERY keyword is expected');
    const hasNames = reply.protocol === 3;
    reply.nestedMap(2);
    if (hasNames) reply.status('Results');
    const shard = profileOf(call, index, kind);
    if (hasNames) reply.status('Profile');
    writeReport(reply, { Shards: [shard], Coordinator: {} });
  },
});

const hybrid = command({
  ...QUERIES,
  name: 'FT.HYBRID',
  summary: 'Not supported: it answers with an error.',
  since: '8.4.0',
  syntax: 'index [option ...]',
  run() {
    throw new ReplyError(
      'ERR Respite does not support FT.HYBRID. Use FT.SEARCH or FT.AGGREGATE with a filter before KNN',
    );
  },
});

function writeDocuments(call: Call, isList: boolean): void {
  const { args, engine, reply } = call;
  expectArguments(call, 2, isList ? Infinity : 2);
  const index = indexNamed(call, args.text());
  const hidden = engine.service(Indexes).indexer.prepare(index);
  if (isList) reply.array(args.remaining);
  while (!args.done) {
    const document = index.table.byKey.get(args.text());
    const content = document && !hidden.has(document.id) && index.contentOf(document.key);
    if (content) reply.bulks(visibleFieldsOf(index, content, 1).flat());
    else reply.null();
  }
}

const get = command({
  ...QUERIES,
  name: 'FT.GET',
  summary: 'Returns the fields of an indexed key.',
  syntax: 'index document',
  run: (call) => writeDocuments(call, false),
});

const mget = command({
  ...QUERIES,
  name: 'FT.MGET',
  summary: 'Returns the fields of several indexed keys.',
  syntax: 'index document [document ...]',
  run: (call) => writeDocuments(call, true),
});

export const queryCommands = (): CommandDefinition[] => [search, explain, explaincli, profile, hybrid, get, mget];
