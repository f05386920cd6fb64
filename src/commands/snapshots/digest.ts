import { loadCrypto } from '../../base/built-ins.ts';
import { formatShortest } from '../../base/doubles.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Collection } from '../../store/collection.ts';
import type { Database } from '../../store/database.ts';
import type { Keyspace } from '../../store/keyspace.ts';
import type { Entry, ValueType } from '../../store/records.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { ListValue } from '../../types/list/list.ts';
import { SetValue } from '../../types/set/set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import type { StreamValue } from '../../types/stream/stream.ts';
import type { DebugAction } from '../shared/debug-actions.ts';

const SHA1_BYTES = 20;
const TYPE_NUMBERS: Record<ValueType, number> = { string: 0, list: 1, set: 2, zset: 3, hash: 4, stream: 6 };

type Part = Slice | Buffer | string;

/** Redis's fingerprint of data, so that the two can be compared. It is the same whatever the encodings. */
class Digest {
  bytes: Buffer = Buffer.alloc(SHA1_BYTES);

  constructor(private readonly sha1: (bytes: Buffer | string) => Buffer) {}

  /** For parts whose order does not matter. */
  add(part: Part): this {
    const hash = this.sha1(part instanceof Slice ? part.toBuffer() : part);
    for (let i = 0; i < SHA1_BYTES; i++) this.bytes[i] ^= hash[i];
    return this;
  }

  /** For parts whose order does. */
  append(part: Part): this {
    this.bytes = this.sha1(this.add(part).bytes);
    return this;
  }

  appendNumber(value: number): this {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(value);
    return this.append(bytes);
  }

  appendValue(db: Database, entry: Entry): this {
    const collection = db.anyCollectionOf(entry);
    this.appendNumber(TYPE_NUMBERS[db.typeOf(entry)]);
    if (collection) this.appendCollection(collection);
    else this.append(db.stringOf(entry));
    return db.deadlineOf(entry) === undefined ? this : this.add('!!expire!!');
  }

  appendKeyspace({ databases }: Keyspace): this {
    for (const db of databases) {
      if (db.size > 0) this.appendNumber(db.number);
      for (const entry of db.entries()) this.add(this.fresh().append(db.keyOf(entry)).appendValue(db, entry).bytes);
    }
    return this;
  }

  toString(): string {
    return this.bytes.toString('hex');
  }

  private fresh(): Digest {
    return new Digest(this.sha1);
  }

  private appendCollection(value: Collection): void {
    if (value instanceof ListValue) value.forEach((item) => this.append(item));
    else if (value instanceof SetValue) value.forEach((member) => this.add(member));
    else if (value instanceof SortedSetValue)
      value.forEach((member, score) => this.add(this.fresh().append(member).append(formatShortest(score)).bytes));
    else if (value instanceof HashValue) this.addFields(value);
    else {
      (value as StreamValue).forEach((entry) => {
        this.append(`${entry.id.ms}.${entry.id.seq}`);
        entry.forEachItem((item) => this.append(item));
      });
    }
  }

  private addFields(hash: HashValue): void {
    hash.forEach((field, value, handle) => {
      const pair = this.fresh().append(field).append(value);
      if (hash.deadlineAt(handle) !== undefined) pair.add('!!hexpire!!');
      this.add(pair.bytes);
    });
  }
}

function emptyDigest(): Digest {
  const { createHash } = loadCrypto();
  return new Digest((bytes) => createHash('sha1').update(bytes).digest());
}

const digest: DebugAction = {
  name: 'DIGEST',
  summary: 'Returns a fingerprint of all databases. Redis gives the same for the same data.',
  run: ({ engine, reply }) => reply.status(emptyDigest().appendKeyspace(engine.keyspace).toString()),
};

const digestValue: DebugAction = {
  name: 'DIGEST-VALUE',
  syntax: '[key...]',
  summary: "Returns a fingerprint of each key's value, even if it has expired.",
  run({ args, db, reply }) {
    reply.array(args.remaining);
    for (const key of args.rest()) {
      const entry = db.peek(key);
      reply.status((entry ? emptyDigest().appendValue(db, entry) : emptyDigest()).toString());
    }
  },
};

export const digestActions = [digest, digestValue];
