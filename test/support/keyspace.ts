import { Random } from '../../src/base/random.ts';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { Keyspace } from '../../src/store/keyspace.ts';
import { NO_LIMITS } from '../../src/store/limits.ts';
import { TypeTags } from '../../src/store/type-tags.ts';

/** A store without a server. Each helper is one whole command, followed by the upkeep that follows a command. */
export function createKeyspace(limits = {}) {
  const context = { random: new Random(1), buffers: new BufferPool(), limits: {} };
  const keyspace = new Keyspace({ databases: 2, context, tags: new TypeTags() });
  keyspace.state.now = 1_000_000;
  keyspace.setLimits({ ...NO_LIMITS, ...limits });
  const [db] = keyspace.databases;
  return {
    keyspace,
    db,
    set(key, value = 'v', deadline = undefined) {
      const entry = db.strings.set(Slice.from(key), Slice.from(value));
      if (deadline !== undefined) db.keys.setDeadline(entry, deadline);
      keyspace.tidy();
    },
    get: (key) => db.strings.findForRead(Slice.from(key))?.toString(),
    remove: (key) => db.keys.delete(Slice.from(key)),
    keys: () =>
      db.keys
        .scan(0, Infinity)
        .entries.map((entry) => db.keys.nameOf(entry).toString())
        .sort(),
  };
}
