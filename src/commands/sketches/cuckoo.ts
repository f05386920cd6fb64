import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { CuckooFilter, cuckooHashOf, MAX_CUCKOO_LAYERS } from '../../types/sketches/cuckoo.ts';
import {
  EXISTS,
  indexOfKeyword,
  logAccepted,
  MAX_CAPACITY,
  MAX_EXPANSION,
  NOT_FOUND,
  orRefusal,
  readOptionsAndItems,
} from './filters.ts';
import {
  changed,
  ensureRoom,
  findIgnoringOthers,
  findToChangeIgnoringOthers,
  found,
  refuseUnless,
  store,
} from './shared.ts';

const TOO_MANY_LAYERS = 'Maximum expansions reached';
/** What became of an item, as CF.INSERTNX answers it. */
const Outcome = { added: 1, present: 0, full: -1 } as const;

interface Settings {
  readonly capacity: number;
  readonly bucketSize: number;
  readonly maxIterations: number;
  readonly expansion: number;
}

const defaultsOf = ({ engine: { config } }: Call): Settings => ({
  capacity: config.values['cf-initial-size'],
  bucketSize: config.values['cf-bucket-size'],
  maxIterations: config.values['cf-max-iterations'],
  expansion: config.values['cf-expansion-factor'],
});

const upToPowerOfTwo = (value: number): number => (value <= 1 ? value : 2 ** (32 - Math.clz32(value - 1)));

function create(call: Call, key: Slice, { capacity, bucketSize, maxIterations, expansion }: Settings): CuckooFilter {
  const filter = call.db.collections.create(CuckooFilter);
  const buckets = upToPowerOfTwo(Math.max(1, Math.floor(capacity / bucketSize)));
  filter.shape = { buckets, bucketSize, maxIterations, expansion: upToPowerOfTwo(expansion) };
  ensureRoom(call, filter.nextLayerBytes);
  filter.addLayer();
  store(call, key, filter);
  // Whoever replays the log may have other defaults, so the settings are spelled out.
  const options = ['BUCKETSIZE', bucketSize, 'MAXITERATIONS', maxIterations, 'EXPANSION', expansion];
  call.log.instead('CF.RESERVE', key, capacity, ...options);
  return filter;
}

/** As in Redis, the limit on layers is checked once a command, and also stops items that would still fit. */
function findToAdd({ db, engine, client }: Call, key: Slice): CuckooFilter | undefined {
  const filter = db.collections.findForWrite(key, CuckooFilter);
  const hasRoom = !filter || filter.blocks.length < engine.config.values['cf-max-expansions'];
  refuseUnless(hasRoom || client.replays, TOO_MANY_LAYERS);
  return filter;
}

function addItem(call: Call, filter: CuckooFilter, item: Slice, onlyIfAbsent: boolean): number {
  const hash = cuckooHashOf(item);
  if (onlyIfAbsent && filter.has(hash)) return Outcome.present;
  while (!filter.insert(hash)) {
    if (filter.shape.expansion === 0) return Outcome.full;
    refuseUnless(filter.blocks.length < MAX_CUCKOO_LAYERS, TOO_MANY_LAYERS);
    ensureRoom(call, filter.nextLayerBytes, filter.bytes);
    filter.addLayer();
  }
  return Outcome.added;
}

function runAdd(call: Call, onlyIfAbsent: boolean): void {
  const { args, reply, log } = call;
  const key = args.next();
  const existing = findToAdd(call, key);
  const filter = existing ?? create(call, key, defaultsOf(call));
  const outcome = addItem(call, filter, args.next(), onlyIfAbsent);
  refuseUnless(outcome !== Outcome.full, 'Filter is full');
  changed(call, filter);
  if (!existing) log.insteadAll(args.toArray());
  reply.boolean(outcome === Outcome.added);
}

function readInsertion(call: Call): { settings: Settings | undefined; items: Slice[] } {
  const defaults = defaultsOf(call);
  let { capacity } = defaults;
  let creates = true;
  const items = readOptionsAndItems(call, {
    C() {
      capacity = call.args.integer('Bad capacity');
      // A log was checked against the bucket size of the server that wrote it.
      const fits = capacity >= (call.client.replays ? 2 : 2 * defaults.bucketSize) && capacity <= MAX_CAPACITY;
      refuseUnless(fits, `Capacity must be in the range [cf-bucket-size * 2, ${MAX_CAPACITY}]`);
    },
    N: () => (creates = false),
  });
  return { settings: creates ? { ...defaults, capacity } : undefined, items };
}

function runInsert(call: Call, onlyIfAbsent: boolean): void {
  const { args, reply } = call;
  const key = args.next();
  const { settings, items } = readInsertion(call);
  const filter = findToAdd(call, key) ?? create(call, key, found(settings, NOT_FOUND));
  const outcomes = items.map((item) => orRefusal(() => addItem(call, filter, item, onlyIfAbsent)));
  changed(call, filter);
  logAccepted(call, items, outcomes);
  reply.array(outcomes.length);
  for (const outcome of outcomes) {
    if (outcome instanceof ReplyError) reply.error(outcome.message);
    else if (reply.protocol === 3 && !onlyIfAbsent) reply.boolean(outcome === Outcome.added);
    else reply.integer(outcome);
  }
}

function readReserveOption(args: Args, keyword: string, min: number, max: number): number | undefined {
  const index = indexOfKeyword(args, keyword);
  if (index === undefined) return undefined;
  const malformed = `Couldn't parse ${keyword}`;
  refuseUnless(index + 1 < args.count, malformed);
  const value = Number(int64Of(args.at(index + 1), malformed));
  refuseUnless(value >= min && value <= max, `${keyword}: value must be in the range [${min}, ${max}]`);
  return value;
}

const reserve = command({
  name: 'CF.RESERVE',
  summary: 'Creates an empty cuckoo filter for a number of items.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'cuckoo'],
  syntax: 'key capacity:int [BUCKETSIZE bucketsize:int] [MAXITERATIONS maxiterations:int] [EXPANSION expansion:int]',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    if (args.remaining % 2 !== 0) throw wrongArity('cf.reserve');
    const key = args.next();
    const defaults = defaultsOf(call);
    const settings = {
      capacity: args.integer('Bad capacity'),
      maxIterations: readReserveOption(args, 'MAXITERATIONS', 1, 65_535) ?? defaults.maxIterations,
      bucketSize: readReserveOption(args, 'BUCKETSIZE', 1, 255) ?? defaults.bucketSize,
      expansion: readReserveOption(args, 'EXPANSION', 0, MAX_EXPANSION) ?? defaults.expansion,
    };
    const fits = settings.capacity >= 2 * settings.bucketSize && settings.capacity <= MAX_CAPACITY;
    refuseUnless(fits, `Capacity must be in the range [2 * BUCKETSIZE, ${MAX_CAPACITY}]`);
    refuseUnless(!db.collections.findForWrite(key, CuckooFilter), EXISTS);
    create(call, key, settings);
    reply.ok();
  },
});

const ADDS = {
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'cuckoo'],
  keys: ['RW insert'],
} as const;
const READS = {
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'cuckoo'],
  keys: ['RO access'],
} as const;
const INSERT_SYNTAX = 'key [CAPACITY capacity:int] [NOCREATE] ITEMS item...';

const add = command({
  name: 'CF.ADD',
  summary: 'Adds an item to a cuckoo filter, even if it is there already. The filter is created if needed.',
  ...ADDS,
  syntax: 'key item',
  run: (call) => runAdd(call, false),
});

const addnx = command({
  name: 'CF.ADDNX',
  summary: 'Adds an item to a cuckoo filter unless it seems to be there. The filter is created if needed.',
  ...ADDS,
  syntax: 'key item',
  run: (call) => runAdd(call, true),
});

const insert = command({
  name: 'CF.INSERT',
  summary: 'Adds items to a cuckoo filter. The capacity applies if it has to be created.',
  ...ADDS,
  syntax: INSERT_SYNTAX,
  run: (call) => runInsert(call, false),
});

const insertnx = command({
  name: 'CF.INSERTNX',
  summary: 'Adds those items to a cuckoo filter that do not seem to be there.',
  ...ADDS,
  syntax: INSERT_SYNTAX,
  run: (call) => runInsert(call, true),
});

const del = command({
  name: 'CF.DEL',
  summary: 'Removes one copy of an item from a cuckoo filter.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  categories: ['write', 'cuckoo'],
  syntax: 'key item',
  keys: ['RW delete'],
  run(call) {
    const { args, reply } = call;
    const filter = found(findToChangeIgnoringOthers(call, args.next(), CuckooFilter), 'Not found');
    reply.boolean(filter.delete(cuckooHashOf(args.next())));
    changed(call, filter);
  },
});

const exists = command({
  name: 'CF.EXISTS',
  summary: 'Tells whether an item may be in a cuckoo filter.',
  ...READS,
  syntax: 'key item',
  run(call) {
    const { args, reply } = call;
    reply.boolean(findIgnoringOthers(call, args.next(), CuckooFilter)?.has(cuckooHashOf(args.next())) ?? false);
  },
});

const mexists = command({
  name: 'CF.MEXISTS',
  summary: 'Tells for each item whether it may be in a cuckoo filter.',
  ...READS,
  syntax: 'key item...',
  run(call) {
    const { args, reply } = call;
    const filter = findIgnoringOthers(call, args.next(), CuckooFilter);
    reply.array(args.remaining);
    for (const item of args.rest()) reply.boolean(filter?.has(cuckooHashOf(item)) ?? false);
  },
});

const count = command({
  name: 'CF.COUNT',
  summary: 'Estimates how many copies of an item a cuckoo filter has. It may be too high.',
  ...READS,
  syntax: 'key item',
  run(call) {
    const { args, reply } = call;
    reply.integer(findIgnoringOthers(call, args.next(), CuckooFilter)?.count(cuckooHashOf(args.next())) ?? 0);
  },
});

export const cuckooCommands = [reserve, add, addnx, insert, insertnx, del, exists, mexists, count];
