import { ReplyError } from '../../base/errors.ts';
import { addInt64, type Int64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';
import type { Slice } from '../../resp/slice.ts';

function increment({ db, reply }: Call, key: Slice, amount: Int64): void {
  const entry = db.edit(key);
  const sum = addInt64(entry ? int64Of(db.stringOf(entry)) : 0, amount);
  if (sum === undefined) throw new ReplyError('ERR increment or decrement would overflow');
  db.setInteger(key, entry, sum, 'incrby');
  reply.integer(sum);
}

const incr = command({
  name: 'INCR',
  summary: 'Adds one to the integer at a key, which starts from 0.',
  since: '1.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key',
  keys: ['RW access update'],
  run: (call) => increment(call, call.args.next(), 1),
});

export const counterCommands = [incr];
