import { formatSeventeenDigits } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Reply } from '../../resp/reply.ts';
import type { StoredDocument } from '../../search/document-table.ts';
import type { Hit } from '../../search/documents.ts';
import { sortValueOf } from '../../search/field-values.ts';
import type { Execution } from '../../search/query/execution.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { fieldsOf } from './hit-fields.ts';
import { payloadOf, runQuery } from './querying.ts';
import { SearchRequest } from './search-request.ts';

type SortKey = string | number | undefined;

interface Ranked {
  readonly hit: Hit;
  readonly key: SortKey;
}

type Order = (a: Ranked, b: Ranked) => number;

/** Scores that are not numbers tie with all others. */
const byScore: Order = (a, b) => b.hit.score - a.hit.score || a.hit.document.id - b.hit.document.id;

/** Missing values come last in both directions. */
const byKey =
  (direction: number): Order =>
  (a, b) => {
    if (a.key === b.key) return direction * (a.hit.document.id - b.hit.document.id);
    if (a.key === undefined || b.key === undefined) return a.key === undefined ? 1 : -1;
    return a.key < b.key ? -direction : direction;
  };

function sortKeyReader(index: SearchIndex, execution: Execution, name: string): (hit: Hit) => SortKey {
  const field = index.field(name);
  if (execution.distanceNames.includes(name)) {
    return ({ distances }) => (Number.isNaN(distances?.get(name)) ? undefined : distances?.get(name));
  }
  if (!field) throw new ReplyError(`Property \`${name}\` not loaded nor in schema`);
  const number = index.numberOf(field);
  if (field.sortable) return ({ document }) => document.sortValues?.[number];
  if (field.type === 'NUMERIC' && !field.noIndex)
    return ({ document }) => (document as StoredDocument).numbers[number]?.[0];
  return ({ document }) => sortValueOf(field, index.contentOf(document.key)?.values(field.identifier) ?? []);
}

/** The requested page. Hits that cannot reach it are dropped as they come, so a short page costs no full sort. */
function pageOf(index: SearchIndex, execution: Execution, { sort, offset, limit }: SearchRequest): Ranked[] {
  const keyOf = sort ? sortKeyReader(index, execution, sort.name) : () => undefined;
  const order = sort ? byKey(sort.descending ? -1 : 1) : byScore;
  const count = offset + limit;
  if (limit === 0) return [];
  let best: Ranked[] = [];
  let worst: Ranked | undefined;
  for (const hit of execution.hits) {
    const ranked = { hit, key: keyOf(hit) };
    if ((worst && order(ranked, worst) > 0) || best.push(ranked) < 2 * count + 16) continue;
    best = best.sort(order).slice(0, count);
    worst = best.at(-1);
  }
  return best.sort(order).slice(offset, count);
}

function writeScore(reply: Reply, { score }: Hit, { explainsScores, options }: SearchRequest): void {
  if (explainsScores) reply.array(2);
  reply.double(score);
  if (explainsScores) reply.status(`Final ${options.scorerName}: ${score}`);
}

const printSortKey = (key: SortKey): string | undefined =>
  typeof key === 'number' ? `#${formatSeventeenDigits(key)}` : key === undefined ? undefined : `$${key}`;

/** Answers FT.SEARCH. The cursor of the arguments stands after the query. */
export function runSearch(call: Call, index: SearchIndex, query: string): Execution {
  const { reply } = call;
  const request = new SearchRequest(call, index);
  const execution = runQuery(call, index, query, request.options);
  const page = pageOf(index, execution, request);

  function writeFields({ hit }: Ranked): void {
    const fields = fieldsOf(index, request, execution, hit, call.engine.heap);
    reply.map(fields.size);
    for (const [name, value] of fields) {
      reply.bulk(name);
      reply.bulkOrNull(value ?? undefined);
    }
  }

  const parts = new Map<string, (ranked: Ranked) => void>([['id', ({ hit }) => reply.bulk(hit.document.key)]]);
  if (request.withScores) parts.set('score', ({ hit }) => writeScore(reply, hit, request));
  if (request.withPayloads) parts.set('payload', ({ hit }) => reply.bulkOrNull(payloadOf(index, hit.document)));
  if (request.withSortKeys) parts.set('sortkey', ({ key }) => reply.bulkOrNull(printSortKey(key)));
  if (request.withContent) parts.set('extra_attributes', writeFields);

  if (reply.protocol === 2) {
    reply.array(1 + page.length * parts.size);
    reply.integer(execution.hits.length);
    for (const ranked of page) for (const write of parts.values()) write(ranked);
  } else writeMaps(reply, execution, page, parts);
  return execution;
}

function writeMaps(
  reply: Reply,
  execution: Execution,
  page: readonly Ranked[],
  parts: Map<string, (ranked: Ranked) => void>,
): void {
  reply.map(5);
  reply.status('attributes');
  reply.array(0);
  reply.status('format');
  reply.status('STRING');
  reply.status('results');
  reply.array(page.length);
  for (const ranked of page) {
    reply.map(parts.size + 1);
    for (const [name, write] of parts) {
      reply.status(name);
      write(ranked);
    }
    reply.status('values');
    reply.array(0);
  }
  reply.status('total_results');
  reply.integer(execution.hits.length);
  reply.status('warning');
  reply.array(execution.warnings.length);
  for (const warning of execution.warnings) reply.status(warning);
}
