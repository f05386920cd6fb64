import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { copyKey, moveKey } from '../../store/transfers.ts';
import { databaseAt, readDatabaseNumber } from '../shared/databases.ts';

const sameObjects = (): ReplyError => new ReplyError('ERR source and destination objects are the same');

/** Returns whether the key was renamed. */
function renameKey({ args, db, engine }: Call, replace: boolean): boolean {
  const key = args.next();
  const newKey = args.next();
  const entry = db.keys.findForWrite(key);
  if (!entry) throw new ReplyError('ERR no such key');
  if (key.equals(newKey) || (!replace && db.keys.findForWrite(newKey))) return false;
  const typeName = db.keys.typeOf(entry);
  moveKey(db, entry, { db, key: newKey }, 'rename');
  engine.types.all.find(({ name }) => name === typeName)?.renamed?.(db, key, newKey);
  return true;
}

const rename = command({
  name: 'RENAME',
  summary: 'Gives a key another name, in place of any key of that name.',
  since: '1.0.0',
  flags: ['write'],
  syntax: 'key newkey:key',
  keys: ['RW access delete', 'OW update'],
  run(call) {
    renameKey(call, true);
    call.reply.ok();
  },
});

const renamenx = command({
  name: 'RENAMENX',
  summary: 'Gives a key another name, unless that name is taken.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'key newkey:key',
  keys: ['RW access delete', 'OW insert'],
  run: (call) => call.reply.flag(renameKey(call, false)),
});

const move = command({
  name: 'MOVE',
  summary: 'Moves a key to another database, unless it exists there.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'key db:int',
  keys: ['RW access update'],
  run({ args, db, engine, reply }) {
    const key = args.next();
    const target = databaseAt(engine, readDatabaseNumber(args));
    if (target === db) throw sameObjects();
    const entry = db.keys.findForWrite(key);
    if (!entry || target.keys.findForWrite(key)) return reply.flag(false);
    moveKey(db, entry, { db: target, key }, 'move');
    reply.flag(true);
  },
});

const copy = command({
  name: 'COPY',
  summary: 'Copies a value and its TTL to another key.',
  since: '6.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'source:key destination:key [DB destination-db:int] [REPLACE]',
  keys: ['RO access', 'OW update'],
  run({ args, db, engine, reply }) {
    const source = args.next();
    const destination = args.next();
    let target = db;
    let replace = false;
    while (!args.done) {
      if (args.accept('REPLACE')) replace = true;
      else if (args.acceptWith('DB')) target = databaseAt(engine, readDatabaseNumber(args));
      else throw syntaxError();
    }
    if (target === db && source.equals(destination)) throw sameObjects();
    const entry = db.keys.findForRead(source);
    if (!entry || (!replace && target.keys.findForWrite(destination))) return reply.flag(false);
    const type = db.keys.typeOf(entry);
    if (engine.types.all.some(({ name, refusesCopy }) => refusesCopy && name === type)) {
      throw new ReplyError('ERR not supported for this module key');
    }
    copyKey(db, entry, { db: target, key: destination }, 'copy_to');
    reply.flag(true);
  },
});

export const movingCommands = [rename, renamenx, move, copy];
