import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Slice } from '../../resp/slice.ts';
import { ListValue } from '../../store/collections/list.ts';
import { SetValue } from '../../store/collections/set.ts';
import { SortedSetValue } from '../../store/collections/sorted-set.ts';
import type { Database } from '../../store/database.ts';
import { sortElements } from './ordering.ts';
import { type Lookup, lookupFor } from './patterns.ts';
import { findSortKeys, readSortRequest, SOURCE_KEY, type SortRequest } from './request.ts';

type Source = ListValue | SetValue | SortedSetValue;

function readSource(db: Database, key: Slice): Source | undefined {
  const entry = db.read(key);
  if (!entry) return undefined;
  if (db.typeOf(entry) === 'list') return db.collectionOf(entry, ListValue);
  if (db.typeOf(entry) === 'set') return db.collectionOf(entry, SetValue);
  const sortedSet = db.collectionOf(entry, SortedSetValue);
  // Redis leaves a sorted set in its general encoding, and OBJECT ENCODING and ZSCAN show that.
  if (sortedSet.encoding === 'listpack') db.editCollection(key, SortedSetValue)?.convert('skiplist');
  return sortedSet;
}

/** Costs no more than the range, except in a set, which has no ranks. */
function elementsOf(source: Source, first = 0, count = source.size): string[] {
  const elements: string[] = [];
  const collect = (element: Slice): void => void elements.push(element.toString());
  if (source instanceof SetValue) {
    source.forEach(collect);
    return elements.slice(first, first + count);
  }
  if (source instanceof ListValue) source.forRange(first, count, collect);
  else source.walk({ start: first, end: first + count }, false, collect);
  return elements;
}

/** The elements that LIMIT selects, in their final order. */
function select(call: Call, source: Source, request: SortRequest): string[] {
  const { size } = source;
  const first = Math.min(request.offset, size);
  const count = Math.min(request.count < 0 ? size : request.count, size - first);
  const sortedBy = (pattern: string, how: SortRequest): string[] =>
    sortElements(elementsOf(source), lookupFor(call, pattern), how).slice(first, first + count);
  if (request.sorts) return sortedBy(request.by ?? '#', request);
  if (source instanceof SetValue) {
    // A set's own order differs from server to server, so it must not reach a key, directly or through a script.
    const mayBeStored = request.destination !== undefined || call.engine.executor.client !== call.client;
    return mayBeStored ? sortedBy('#', { ...request, alphabetical: true }) : elementsOf(source, first, count);
  }
  return request.descending
    ? elementsOf(source, size - first - count, count).reverse()
    : elementsOf(source, first, count);
}

function store({ db, reply }: Call, destination: Slice, elements: string[], lookups: Lookup[]): void {
  const list = db.newCollection(ListValue);
  for (const element of elements) for (const lookUp of lookups) list.append(Slice.from(lookUp(element) ?? ''));
  db.store(destination, list, 'sortstore');
  reply.integer(list.size);
}

function runSort(call: Call, mayStore: boolean): void {
  const { db, reply } = call;
  const request = readSortRequest(call, mayStore);
  const source = readSource(db, request.key);
  const elements = source ? select(call, source, request) : [];
  const lookups = (request.gets.length > 0 ? request.gets : ['#']).map((pattern) => lookupFor(call, pattern));
  if (request.destination) return store(call, request.destination, elements, lookups);
  reply.array(elements.length * lookups.length);
  for (const element of elements) for (const lookUp of lookups) reply.bulkOrNull(lookUp(element));
}

const SYNTAX =
  'key [BY by-pattern:pattern] [LIMIT (offset:int count:int)] [GET get-pattern:pattern]... [ASC | DESC] [ALPHA]';
const CATEGORIES = ['set', 'sortedset', 'list', 'dangerous'] as const;
const ANYWHERE = { begin: { type: 'unknown' }, find: { type: 'unknown' } } as const;

const sort = command({
  name: 'SORT',
  summary: 'Orders the elements of a list, set or sorted set, and returns or stores them or the values that they name.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  syntax: `${SYNTAX} [STORE destination:key]`,
  keys: ['RO access', { flags: 'RO access', ...ANYWHERE }, { flags: 'OW update', ...ANYWHERE }],
  categories: CATEGORIES,
  findKeys: findSortKeys,
  run: (call) => runSort(call, true),
});

const sortReadOnly = command({
  name: 'SORT_RO',
  summary: 'Is SORT without STORE, so a replica can serve it.',
  since: '7.0.0',
  flags: ['readonly'],
  syntax: SYNTAX,
  keys: ['RO access', { flags: 'RO access', ...ANYWHERE }],
  categories: CATEGORIES,
  findKeys: () => [SOURCE_KEY],
  run: (call) => runSort(call, false),
});

export const sortCommands = [sort, sortReadOnly];
