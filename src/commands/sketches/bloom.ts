import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';
import { BloomFilter, bloomHashOf, planLayer } from '../../types/sketches/bloom.ts';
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
import { changed, ensureRoom, findIgnoringOthers, found, refuseUnless, store } from './shared.ts';

const MAX_ERROR_RATE = 0.25;
/** A NONSCALING filter saves an expansion too. This is Redis's default, fixed so that a replica saves the same. */
const UNUSED_EXPANSION = 2;

interface Settings {
  errorRate: number;
  capacity: number;
  /** 0 also makes a filter that does not scale. */
  expansion: number;
  nonScaling: boolean;
}

const defaultsOf = ({ engine: { config } }: Call): Settings => ({
  errorRate: config.values['bf-error-rate'],
  capacity: config.values['bf-initial-size'],
  expansion: config.values['bf-expansion-factor'],
  nonScaling: false,
});

function create(call: Call, key: Slice, { errorRate, capacity, expansion, nonScaling }: Settings): BloomFilter {
  const filter = call.db.collections.create(BloomFilter);
  filter.scales = !nonScaling && expansion > 0;
  filter.expansion = nonScaling ? UNUSED_EXPANSION : expansion;
  const layerRate = Math.min(errorRate, MAX_ERROR_RATE) / (filter.scales ? 2 : 1);
  refuseUnless(layerRate > 0, 'ERR could not create filter');
  const layer = planLayer(capacity, layerRate);
  ensureRoom(call, layer.bytes);
  filter.addLayer(layer);
  store(call, key, filter);
  // Whoever replays the log may have other defaults, so the settings are spelled out.
  const growth = nonScaling ? ['NONSCALING'] : ['EXPANSION', expansion];
  call.log.instead('BF.RESERVE', key, String(errorRate), capacity, ...growth);
  return filter;
}

function grow(call: Call, filter: BloomFilter): void {
  refuseUnless(filter.scales, 'ERR non scaling filter is full');
  const layer = filter.nextLayer;
  refuseUnless(layer.errorRate > 0, 'ERR problem inserting into filter');
  ensureRoom(call, layer.bytes, filter.bytes);
  filter.addLayer(layer);
}

/** Returns whether the item was new. */
function addItem(call: Call, filter: BloomFilter, item: Slice): boolean {
  const hash = bloomHashOf(item);
  if (filter.has(hash)) return false;
  if (filter.isFull) grow(call, filter);
  filter.insert(hash);
  return true;
}

/** The reply ends at the first item that is refused. */
function addItems(call: Call, filter: BloomFilter, items: readonly Slice[]): void {
  const outcomes: (boolean | ReplyError)[] = [];
  for (const item of items) {
    outcomes.push(orRefusal(() => addItem(call, filter, item)));
    if (outcomes.at(-1) instanceof ReplyError) break;
  }
  changed(call, filter);
  logAccepted(call, items, outcomes);
  call.reply.array(outcomes.length);
  for (const outcome of outcomes) {
    if (outcome instanceof ReplyError) call.reply.error(outcome.message);
    else call.reply.boolean(outcome);
  }
}

function readReserveOptions({ args }: Call, settings: Settings): void {
  settings.nonScaling = indexOfKeyword(args, 'NONSCALING') !== undefined;
  const index = indexOfKeyword(args, 'EXPANSION');
  if (index === undefined) return;
  refuseUnless(index + 1 < args.count, 'ERR no expansion');
  const expansion = Number(int64Of(args.at(index + 1), 'ERR bad expansion'));
  refuseUnless(
    expansion >= 0 && expansion <= MAX_EXPANSION,
    `ERR expansion must be in the range [0, ${MAX_EXPANSION}]`,
  );
  refuseUnless(expansion === 0 || !settings.nonScaling, 'Nonscaling filters cannot expand');
  settings.expansion = expansion;
}

const reserve = command({
  name: 'BF.RESERVE',
  summary: 'Creates an empty Bloom filter for a rate of false positives and a number of items.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'bloom'],
  syntax: 'key error-rate:float capacity:int [EXPANSION expansion:int] [NONSCALING]',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    if (args.remaining > 6) throw wrongArity('bf.reserve');
    const key = args.next();
    const errorRate = args.double('ERR bad error rate');
    refuseUnless(errorRate > 0 && errorRate < 1, 'ERR error rate must be in the range (0.000000, 1.000000)');
    const capacity = args.integer('ERR bad capacity');
    refuseUnless(capacity >= 1 && capacity <= MAX_CAPACITY, `ERR capacity must be in the range [1, ${MAX_CAPACITY}]`);
    const settings = { ...defaultsOf(call), errorRate, capacity };
    readReserveOptions(call, settings);
    refuseUnless(!db.collections.findForWrite(key, BloomFilter), EXISTS);
    create(call, key, settings);
    reply.ok();
  },
});

const add = command({
  name: 'BF.ADD',
  summary: 'Adds an item to a Bloom filter, which is created if needed. Tells whether the item was new.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'bloom'],
  syntax: 'key item',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const existing = db.collections.findForWrite(key, BloomFilter);
    const filter = existing ?? create(call, key, defaultsOf(call));
    reply.boolean(addItem(call, filter, args.next()));
    changed(call, filter);
    if (!existing) log.insteadAll(args.toArray());
  },
});

const madd = command({
  name: 'BF.MADD',
  summary: 'Adds items to a Bloom filter, which is created if needed. Tells for each whether it was new.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'bloom'],
  syntax: 'key item...',
  keys: ['RW insert'],
  run(call) {
    const { args, db } = call;
    const key = args.next();
    addItems(call, db.collections.findForWrite(key, BloomFilter) ?? create(call, key, defaultsOf(call)), args.rest());
  },
});

const insert = command({
  name: 'BF.INSERT',
  summary: 'Adds items to a Bloom filter. The options apply if it has to be created.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'bloom'],
  syntax:
    'key [CAPACITY capacity:int] [ERROR error:float] [EXPANSION expansion:int] [NOCREATE] [NONSCALING] ITEMS item...',
  keys: ['RW insert'],
  run(call) {
    const { args, db } = call;
    const key = args.next();
    const settings = defaultsOf(call);
    let creates = true;
    const items = readOptionsAndItems(call, {
      C: () => (settings.capacity = args.integerBetween(1, MAX_CAPACITY, 'Bad capacity')),
      ER() {
        settings.errorRate = args.double('Bad error rate');
        refuseUnless(settings.errorRate > 0 && settings.errorRate < 1, 'Bad error rate');
      },
      E: () => (settings.expansion = args.integerBetween(0, MAX_EXPANSION, 'Bad expansion')),
      NOC: () => (creates = false),
      N: () => (settings.nonScaling = true),
    });
    const filter = db.collections.findForWrite(key, BloomFilter) ?? (creates ? create(call, key, settings) : undefined);
    addItems(call, found(filter, NOT_FOUND), items);
  },
});

const exists = command({
  name: 'BF.EXISTS',
  summary: 'Tells whether an item may have been added to a Bloom filter. A no is certain.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'bloom'],
  syntax: 'key item',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    reply.boolean(findIgnoringOthers(call, args.next(), BloomFilter)?.has(bloomHashOf(args.next())) ?? false);
  },
});

const mexists = command({
  name: 'BF.MEXISTS',
  summary: 'Tells for each item whether it may have been added to a Bloom filter.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'bloom'],
  syntax: 'key item...',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    const filter = findIgnoringOthers(call, args.next(), BloomFilter);
    reply.array(args.remaining);
    for (const item of args.rest()) reply.boolean(filter?.has(bloomHashOf(item)) ?? false);
  },
});

export const bloomCommands = [reserve, add, madd, insert, exists, mexists];
