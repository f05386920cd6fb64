// What FT.SEARCH, FT.AGGREGATE and the other commands that take a query have in common.

import { ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import { READ, WRITE } from '../../engine/acl/patterns.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import type { Document } from '../../search/documents.ts';
import { Indexes } from '../../search/indexes.ts';
import { Execution } from '../../search/query/execution.ts';
import type { ExpansionOptions } from '../../search/query/expansion.ts';
import { parseQuery } from '../../search/query/parser.ts';
import { hammingScorer, SCORERS, type Scorer, tanhScorer } from '../../search/query/scorers.ts';
import type { Query, QueryNode } from '../../search/query/tree.ts';
import type { Field } from '../../search/schema.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { LANGUAGES } from '../../search/text/languages.ts';
import { foldCase } from '../../search/text/tokens.ts';
import { countOr, integerFor, listFor, textFor } from './arguments.ts';

export const LATEST_DIALECT = 4;
/** What a query takes on the heap for each of its bytes, at most, and for each document that it may match. */
const HEAP_BYTES_PER_QUERY_BYTE = 200;
const HEAP_BYTES_PER_HIT = 100;

/** Libraries know a missing index by these texts. Unless a release is emulated, they are those that all of them accept. */
function missingIndex({ command, engine }: Call, name: string): ReplyError {
  const isEmulating = engine.config.values.emulate !== 'none';
  const usual = `${name}: no such index`;
  if (command.name === 'FT.SEARCH' || command.name === 'FT.AGGREGATE') {
    return new ReplyError(`No such index ${isEmulating ? name : usual}`);
  }
  return new ReplyError(command.name === 'FT.DROPINDEX' && !isEmulating ? 'Unknown index name' : usual);
}

/** As in Redis, a user must be allowed to read every key that the index could hold. */
export function ensurePermitted(call: Call, prefixes: readonly string[], access: 'read' | 'write' = 'read'): void {
  if (call.engine.service(AccessControl).permitsKeysUnder(call, prefixes, access === 'read' ? READ : WRITE)) return;
  throw new ReplyError('NOPERM User does not have the required permissions to query the index');
}

/** The index of this name or alias. */
export function indexNamed(call: Call, name: string): SearchIndex {
  const index = call.engine.service(Indexes).find(name);
  if (!index) throw missingIndex(call, name);
  ensurePermitted(call, index.definition.prefixes);
  index.uses++;
  index.lastUsedAt = call.db.now;
  return index;
}

export class QueryOptions {
  dialect: number;
  timeoutMs: number;
  tanhFactor: number;
  readonly params = new Map<string, string>();
  /** Without it, every score is 0. */
  scored = false;
  scorerName: string;
  verbatim = false;
  keepsStopWords = false;
  slop: number | undefined = undefined;
  inOrder = false;
  language: string | undefined = undefined;
  inKeys: string[] | undefined = undefined;
  inFields: string[] | undefined = undefined;
  payload = '';
  /** FT.SEARCH's FILTER and GEOFILTER. */
  readonly conditions: QueryNode[] = [];

  constructor({ engine: { config } }: Call) {
    this.dialect = config.values['search-default-dialect'];
    this.timeoutMs = config.values['search-timeout'];
    this.scorerName = config.values['search-default-scorer'];
    this.tanhFactor = config.values['search-bm25std-tanh-factor'];
  }

  /** Reads one option, if it is one of these. */
  accept(args: Args): boolean {
    if (args.accept('DIALECT')) {
      if (args.done) throw new ReplyError('Need an argument for DIALECT');
      const error = `DIALECT requires a non negative integer >=1 and <= ${LATEST_DIALECT}`;
      this.dialect = args.integerBetween(1, LATEST_DIALECT, error);
    } else if (args.accept('LANGUAGE')) {
      this.language = textFor(args, 'LANGUAGE').toLowerCase();
      if (!LANGUAGES.includes(this.language)) throw new ReplyError('No such language');
    } else if (args.accept('FORMAT')) {
      if (!args.accept('STRING')) throw new ReplyError('Only FORMAT STRING is supported');
    } else if (args.accept('PARAMS')) this.readParams(listFor(args, 'PARAMS'));
    else if (args.accept('TIMEOUT')) this.timeoutMs = countOr(args, 'TIMEOUT requires a non negative integer');
    else if (args.accept('VERBATIM')) this.verbatim = true;
    else if (args.accept('NOSTOPWORDS')) this.keepsStopWords = true;
    else if (args.accept('SLOP')) this.slop = integerFor(args, 'SLOP', -1);
    else if (args.accept('INORDER')) this.inOrder = true;
    else if (args.accept('SCORER')) this.scorerName = textFor(args, 'SCORER');
    else if (args.accept('BM25STD_TANH_FACTOR')) this.tanhFactor = integerFor(args, 'BM25STD_TANH_FACTOR', 1, 10_000);
    else if (args.accept('EXPANDER')) textFor(args, 'EXPANDER');
    else if (args.accept('PAYLOAD')) this.payload = textFor(args, 'PAYLOAD');
    else if (args.accept('INKEYS')) this.inKeys = listFor(args, 'INKEYS');
    else if (args.accept('INFIELDS')) this.inFields = listFor(args, 'INFIELDS');
    // The total is always exact.
    else return args.accept('WITHCOUNT') || args.accept('WITHOUTCOUNT');
    return true;
  }

  private readParams(words: readonly string[]): void {
    if (words.length === 0 || words.length % 2 === 1)
      throw new ReplyError('Parameters must be specified in PARAM VALUE pairs');
    for (let at = 0; at < words.length; at += 2) {
      if (this.params.has(words[at])) throw new ReplyError(`Duplicate parameter \`${words[at]}\``);
      this.params.set(words[at], words[at + 1]);
    }
  }
}

export function parse({ engine }: Call, index: SearchIndex, text: string, options: QueryOptions): Query {
  const { dialect, params, conditions } = options;
  const stopWords = options.keepsStopWords ? new Set<string>() : index.vocabulary.stopWords;
  engine.heap.ensureRoomFor(Math.min(text.length, 2 ** 20) * HEAP_BYTES_PER_QUERY_BYTE);
  const query = parseQuery(text, { dialect, params, stopWords, fields: index.definition.fields });
  index.usedDialects.add(dialect);
  return conditions.length === 0 ? query : { ...query, root: { kind: 'and', children: [query.root, ...conditions] } };
}

export const expansionOptionsOf = ({ engine }: Call, index: SearchIndex, options: QueryOptions): ExpansionOptions => ({
  verbatim: options.verbatim,
  language: engine.service(Indexes).languages.get(options.language ?? index.definition.language),
  minPrefix: engine.config.values['search-min-prefix'],
  maxExpansions: engine.config.values['search-max-prefix-expansions'],
});

export const inFieldsOf = (index: SearchIndex, { inFields }: QueryOptions): Field[] | undefined =>
  inFields?.length ? inFields.flatMap((name) => index.field(name) ?? []) : undefined;

export function payloadOf(index: SearchIndex, { key }: Document): string | undefined {
  const { payloadField } = index.definition;
  return payloadField === undefined ? undefined : index.contentOf(key)?.text(payloadField, 1);
}

function scorerOf(index: SearchIndex, { scorerName, payload, tanhFactor }: QueryOptions): Scorer {
  if (scorerName === 'BM25STD.TANH') return tanhScorer(tanhFactor);
  if (scorerName === 'HAMMING') return hammingScorer(payload, (document) => payloadOf(index, document));
  if (!Object.hasOwn(SCORERS, scorerName)) throw new ReplyError(`No such scorer ${scorerName}`);
  return SCORERS[scorerName];
}

export function runQuery(call: Call, index: SearchIndex, text: string, options: QueryOptions): Execution {
  const { engine } = call;
  const { scored, timeoutMs, slop, inOrder, inKeys } = options;
  const query = parse(call, index, text, options);
  const scorer = scorerOf(index, options);
  const hidden = engine.service(Indexes).indexer.prepare(index);
  const execution = new Execution(index, {
    ...expansionOptionsOf(call, index, options),
    ...{ scorer, scored, timeoutMs, slop, inOrder, inKeys, inFields: inFieldsOf(index, options) },
    isVisible: ({ id }) => !hidden.has(id),
    expectHits: (count) => engine.heap.ensureRoomFor(count * HEAP_BYTES_PER_HIT),
  }).find(query);
  if (execution.timedOut && engine.config.values['search-on-timeout'] === 'fail') {
    throw new ReplyError('Timeout limit was reached');
  }
  if (options.scorerName === 'BM25STD.NORM') execution.normalizeScores();
  return execution;
}

/** The plain words of a query, in lower case and with its stop words. */
export function queryTerms(
  call: Call,
  index: SearchIndex,
  text: string,
  options: QueryOptions,
): { term: string; fields?: Field[] }[] {
  function termsOf(node: QueryNode, fields?: Field[]): { term: string; fields?: Field[] }[] {
    if (node.kind === 'word') return [{ term: foldCase(node.text), fields }];
    if ('children' in node) return node.children.flatMap((child) => termsOf(child, fields));
    return 'child' in node ? termsOf(node.child, node.kind === 'fields' ? [...node.fields] : fields) : [];
  }
  options.keepsStopWords = true;
  call.engine.service(Indexes).indexer.prepare(index);
  return termsOf(parse(call, index, text, options).root);
}
