import { syntaxError } from '../../base/errors.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { SetEvent } from '../../types/set/set.ts';
import { SetValue } from '../../types/set/set.ts';
import { PackedList } from '../../types/shared/packed-list.ts';
import { readCardinalityLimit, readCountedKeys } from '../shared/multi-key.ts';
import { forEachCommon, intersect, readOperands, type SetOperation, subtract, unite } from './operations.ts';
import { replyWithSet } from './replies.ts';

function replyWithResult({ args, db, reply }: Call, operation: SetOperation): void {
  const result = db.collections.create(SetValue);
  operation(readOperands(db, args.rest()), result);
  replyWithSet(reply, result);
}

function storeResult({ args, db, reply }: Call, operation: SetOperation, event: SetEvent): void {
  const destination = args.next();
  const result = db.collections.create(SetValue);
  operation(readOperands(db, args.rest()), result);
  db.collections.store(destination, result, event);
  reply.integer(result.size);
}

const READING = {
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'key...',
  keys: ['RO access'],
  tips: ['nondeterministic_output_order'],
} as const;

const STORING = {
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  syntax: 'destination:key key...',
  keys: ['OW update', 'RO access'],
} as const;

const sinter = command({
  ...READING,
  name: 'SINTER',
  summary: 'Lists the members that several sets all have.',
  run({ args, db, reply, engine }) {
    const common = new PackedList(engine.keyspace.state.options.context.buffers);
    forEachCommon(readOperands(db, args.rest()), Infinity, (member) => common.append(member));
    reply.set(common.size);
    const member = new Slice();
    for (let at = 0; at < common.end; at = common.next(at)) reply.bulk(common.read(at, member));
    common.release();
  },
});

const sintercard = command({
  name: 'SINTERCARD',
  summary: 'Counts the members that several sets all have, up to a limit.',
  since: '7.0.0',
  flags: ['readonly'],
  syntax: 'numkeys:int key... [LIMIT limit:int]',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const keys = readCountedKeys(args);
    let limit = Infinity;
    while (!args.done) {
      if (!args.acceptWith('LIMIT')) throw syntaxError();
      limit = readCardinalityLimit(args);
    }
    reply.integer(forEachCommon(readOperands(db, keys), limit));
  },
});

const sinterstore = command({
  ...STORING,
  name: 'SINTERSTORE',
  summary: 'Makes a set of the members that several sets all have.',
  run: (call) => storeResult(call, intersect, 'sinterstore'),
});

const sunion = command({
  ...READING,
  name: 'SUNION',
  summary: 'Lists the members that are in any of several sets.',
  run: (call) => replyWithResult(call, unite),
});

const sunionstore = command({
  ...STORING,
  name: 'SUNIONSTORE',
  summary: 'Makes a set of the members that are in any of several sets.',
  run: (call) => storeResult(call, unite, 'sunionstore'),
});

const sdiff = command({
  ...READING,
  name: 'SDIFF',
  summary: 'Lists the members of the first set that none of the others has.',
  run: (call) => replyWithResult(call, subtract),
});

const sdiffstore = command({
  ...STORING,
  name: 'SDIFFSTORE',
  summary: 'Makes a set of the members of the first set that none of the others has.',
  run: (call) => storeResult(call, subtract, 'sdiffstore'),
});

export const algebraCommands = [sinter, sintercard, sinterstore, sunion, sunionstore, sdiff, sdiffstore];
