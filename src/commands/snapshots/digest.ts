import type { DebugAction } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import { Digest } from '../../types/digest.ts';

const STRING_CODE = 0;

function appendValue(digest: Digest, { types }: Engine, db: Database, entry: Entry): Digest {
  const collection = db.collections.ofAnyType(entry);
  if (collection) {
    const { code, add } = types.of(collection).digest;
    add(collection, digest.appendNumber(code));
  } else digest.appendNumber(STRING_CODE).append(db.strings.of(entry));
  return db.keys.deadlineOf(entry) === undefined ? digest : digest.add('!!expire!!');
}

function digestOfKeyspace(engine: Engine): Digest {
  const digest = new Digest();
  for (const db of engine.keyspace.databases) {
    if (db.size > 0) digest.appendNumber(db.number);
    for (const entry of db.keys.all()) {
      digest.add(appendValue(digest.fresh().append(db.keys.nameOf(entry)), engine, db, entry).bytes);
    }
  }
  return digest;
}

const digest: DebugAction = {
  name: 'DIGEST',
  summary: 'Returns a fingerprint of all databases. Redis gives the same for the same data.',
  run: ({ engine, reply }) => reply.status(digestOfKeyspace(engine).toString()),
};

const digestValue: DebugAction = {
  name: 'DIGEST-VALUE',
  syntax: '[key...]',
  summary: "Returns a fingerprint of each key's value, even if it has expired.",
  run({ args, db, engine, reply }) {
    reply.array(args.remaining);
    for (const key of args.rest()) {
      const entry = db.keys.findEvenIfExpired(key);
      reply.status((entry ? appendValue(new Digest(), engine, db, entry) : new Digest()).toString());
    }
  },
};

export const digestActions = [digest, digestValue];
