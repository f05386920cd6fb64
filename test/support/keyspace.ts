import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { Config } from '../../src/engine/config/config.ts';
import { encodingLimitsOf } from '../../src/engine/store-settings.ts';
import { Keyspace } from '../../src/store/keyspace.ts';
import { NO_LIMITS } from '../../src/store/limits.ts';

/** A store without a server. Each helper is one whole command, followed by the upkeep that follows a command. */
export function createKeyspace(limits = {}) {
  const context = { random: new Random(1), buffers: new BufferPool(), limits: encodingLimitsOf(new Config().values) };
  const keyspace = new Keyspace({ databases: 2, context, collectionTypes: [] });
  keyspace.now = 1_000_000;
  keyspace.setLimits({ ...NO_LIMITS, ...limits });
  const [db] = keyspace.databases;
  return {
    keyspace,
    db,
    set(key, value = 'v', deadline = undefined) {
      const entry = db.setString(Slice.from(key), Slice.from(value));
      if (deadline !== undefined) db.setDeadline(entry, deadline);
      keyspace.tidy();
    },
    get: (key) => db.readString(Slice.from(key))?.toString(),
    remove: (key) => db.delete(Slice.from(key)),
    keys: () =>
      db
        .scan(0, Infinity)
        .entries.map((entry) => db.keyOf(entry).toString())
        .sort(),
  };
}
