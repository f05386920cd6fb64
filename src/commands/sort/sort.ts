import { indexesBelow } from '../../base/merge-sort.ts';
import { Slice } from '../../bytes/slice.ts';
import { SliceList } from '../../bytes/slice-list.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Database } from '../../store/database.ts';
import { ListValue } from '../../types/list/list.ts';
import { SetValue } from '../../types/set/set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { sortElements } from './ordering.ts';
import { type Lookup, lookupFor } from './patterns.ts';
import { findSortKeys, readSortRequest, SOURCE_KEY, type SortRequest } from './request.ts';

type Source = ListValue | SetValue | SortedSetValue;

function readSource(db: Database, key: Slice): Source | undefined {
  const entry = db.keys.findForRead(key);
  if (!entry) return undefined;
  if (db.collections.holds(entry, ListValue)) return db.collections.of(entry, ListValue);
  if (db.collections.holds(entry, SetValue)) return db.collections.of(entry, SetValue);
  const sortedSet = db.collections.of(entry, SortedSetValue);
  // Redis leaves a sorted set in its general encoding, and OBJECT ENCODING and ZSCAN show that.
  if (sortedSet.encoding === 'listpack') db.collections.findForWrite(key, SortedSetValue)?.convert('skiplist');
  return sortedSet;
}

/** Costs no more than the range, except in a set, which has no ranks. */
function elementsOf(source: Source, first = 0, count = source.size): SliceList {
  const elements = new SliceList();
  const collect = (element: Slice): void => elements.push(element);
  if (source instanceof ListValue) source.forRange(first, count, collect);
  else if (source instanceof SortedSetValue) source.walk({ start: first, end: first + count }, false, collect);
  else {
    let passed = 0;
    source.forEach((member) => passed++ >= first && elements.length < count && collect(member));
  }
  return elements;
}

/** What LIMIT selects: the indexes of some elements, in their final order. */
interface Selection {
  readonly elements: SliceList;
  readonly order: Int32Array;
}

const inOrder = (elements: SliceList, reversed = false): Selection => ({
  elements,
  order: reversed ? indexesBelow(elements.length).reverse() : indexesBelow(elements.length),
});

function select(call: Call, source: Source, request: SortRequest): Selection {
  const { size } = source;
  const first = Math.min(request.offset, size);
  const count = Math.min(request.count < 0 ? size : request.count, size - first);
  const sortedBy = (pattern: string, how: SortRequest): Selection => {
    const elements = elementsOf(source);
    return {
      elements,
      order: sortElements(call, elements, lookupFor(call, pattern), how).subarray(first, first + count),
    };
  };
  if (request.sorts) return sortedBy(request.by ?? '#', request);
  if (source instanceof SetValue) {
    // A set's own order differs from server to server, so it must not reach a key, directly or through a script.
    const mayBeStored = request.destination !== undefined || call.engine.executor.client !== call.client;
    return mayBeStored ? sortedBy('#', { ...request, alphabetical: true }) : inOrder(elementsOf(source, first, count));
  }
  return inOrder(elementsOf(source, request.descending ? size - first - count : first, count), request.descending);
}

function store({ db, reply }: Call, destination: Slice, { elements, order }: Selection, lookups: Lookup[]): void {
  const list = db.collections.create(ListValue);
  for (const index of order) for (const lookUp of lookups) list.append(lookUp(elements.at(index)) ?? new Slice());
  db.collections.store(destination, list, 'sortstore');
  reply.integer(list.size);
}

function runSort(call: Call, mayStore: boolean): void {
  const { db, reply } = call;
  const request = readSortRequest(call, mayStore);
  const source = readSource(db, request.key);
  const selection = source ? select(call, source, request) : inOrder(new SliceList());
  const lookups = (request.gets.length > 0 ? request.gets : ['#']).map((pattern) => lookupFor(call, pattern));
  if (request.destination) return store(call, request.destination, selection, lookups);
  const { elements, order } = selection;
  reply.array(order.length * lookups.length);
  for (const index of order) for (const lookUp of lookups) reply.bulkOrNull(lookUp(elements.at(index)));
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
  summary: 'Sorts as SORT does, without STORE, so a replica can run it.',
  since: '7.0.0',
  flags: ['readonly'],
  syntax: SYNTAX,
  keys: ['RO access', { flags: 'RO access', ...ANYWHERE }],
  categories: CATEGORIES,
  findKeys: () => [SOURCE_KEY],
  run: (call) => runSort(call, false),
});

export const sortCommands = [sort, sortReadOnly];
