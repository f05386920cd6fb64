import { command } from '../../engine/definition.ts';
import { Saver } from '../../persistence/saver.ts';
import type { Args } from '../../resp/args.ts';
import { databaseAt, readDatabaseNumber } from '../shared/databases.ts';

const ON_ALL_SHARDS = ['request_policy:all_shards', 'response_policy:all_succeeded'];

export const select = command({
  name: 'SELECT',
  summary: 'Switches the connection to another database.',
  since: '1.0.0',
  flags: ['loading', 'stale', 'fast'],
  syntax: 'index:int',
  run({ args, client, engine, reply }) {
    client.db = databaseAt(engine, readDatabaseNumber(args));
    reply.ok();
  },
});

const dbsize = command({
  name: 'DBSIZE',
  summary: 'Counts the keys in the database.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['keyspace'],
  tips: ['request_policy:all_shards', 'response_policy:agg_sum'],
  run: ({ db, reply }) => reply.integer(db.size),
});

/** Both modes flush at once; the memory goes back in the background either way. */
function readFlushMode(args: Args): void {
  args.acceptOneOf(['ASYNC', 'SYNC']);
  args.expectEnd();
}

const flushdb = command({
  name: 'FLUSHDB',
  summary: 'Deletes every key in the database.',
  since: '1.0.0',
  flags: ['write'],
  syntax: '[ASYNC | SYNC]',
  categories: ['keyspace', 'dangerous'],
  tips: ON_ALL_SHARDS,
  run({ args, db, engine, reply }) {
    readFlushMode(args);
    engine.keyspace.flush(db);
    reply.ok();
  },
});

const flushall = command({
  name: 'FLUSHALL',
  summary: 'Deletes every key in every database.',
  since: '1.0.0',
  flags: ['write'],
  syntax: '[ASYNC | SYNC]',
  categories: ['keyspace', 'dangerous'],
  tips: ON_ALL_SHARDS,
  run({ args, engine, reply }) {
    readFlushMode(args);
    engine.keyspace.flushAll();
    engine.service(Saver).afterFlushAll();
    reply.ok();
  },
});

const swapdb = command({
  name: 'SWAPDB',
  summary: 'Exchanges the keys of two databases.',
  since: '4.0.0',
  flags: ['write', 'fast'],
  syntax: 'index1:int index2:int',
  categories: ['keyspace', 'dangerous'],
  run({ args, engine, reply }) {
    const first = readDatabaseNumber(args, 'ERR invalid first DB index');
    const second = readDatabaseNumber(args, 'ERR invalid second DB index');
    engine.keyspace.swap(databaseAt(engine, first), databaseAt(engine, second));
    reply.ok();
  },
});

export const databaseCommands = [dbsize, flushdb, flushall, swapdb];
