import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';

const SUMMED_OVER_SHARDS = ['request_policy:multi_shard', 'response_policy:agg_sum'];

/** Answers with the number of keys for which `action` found something. */
function countKeys({ args, reply }: Call, action: (key: Slice) => unknown): void {
  let count = 0;
  while (!args.done) if (action(args.next())) count++;
  reply.integer(count);
}

const del = command({
  name: 'DEL',
  summary: 'Deletes keys, and counts those that existed.',
  since: '1.0.0',
  flags: ['write'],
  syntax: 'key...',
  keys: ['RM delete'],
  tips: SUMMED_OVER_SHARDS,
  run: (call) => countKeys(call, (key) => call.db.keys.delete(key)),
});

const unlink = command({
  ...del,
  name: 'UNLINK',
  summary: 'Deletes keys, as DEL does.',
  since: '4.0.0',
  flags: ['write', 'fast'],
});

const exists = command({
  name: 'EXISTS',
  summary: 'Counts how many of the given keys exist.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key...',
  keys: ['RO'],
  tips: SUMMED_OVER_SHARDS,
  run: (call) => countKeys(call, (key) => call.db.keys.findForMetadata(key)),
});

const touch = command({
  ...exists,
  name: 'TOUCH',
  summary: 'Marks keys as just used, and counts those that exist.',
  since: '3.2.1',
  run(call) {
    countKeys(call, (key) => {
      const entry = call.db.keys.findForMetadata(key);
      if (entry) call.db.keys.touch(entry);
      return entry;
    });
  },
});

const type = command({
  name: 'TYPE',
  summary: 'Names the type of the value at a key.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    const entry = db.keys.findForMetadata(args.next());
    reply.status(entry ? db.keys.typeOf(entry) : 'none');
  },
});

export const existenceCommands = [del, unlink, exists, touch, type];
