import { ReplyError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';
import type { Database } from '../../store/database.ts';

export const readDatabaseNumber = (args: Args, error?: string): number =>
  args.integerBetween(-(2 ** 31), 2 ** 31 - 1, error);

export function databaseAt({ keyspace }: Engine, number: number): Database {
  const db = keyspace.databases[number];
  if (!db) throw new ReplyError('ERR DB index is out of range');
  return db;
}
