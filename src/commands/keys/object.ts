import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import type { Entry } from '../../store/records.ts';
import { container } from '../shared/container.ts';
import { encodingOf } from '../shared/encoding.ts';

const POLICY_NOTE =
  'Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.';

const inspector = (
  description: Pick<CommandDefinition, 'name' | 'summary' | 'since'>,
  tell: (call: Call, entry: Entry) => void,
): CommandDefinition => ({
  ...description,
  flags: ['readonly'],
  syntax: 'key',
  keys: ['RO'],
  tips: ['nondeterministic_output'],
  run(call) {
    const entry = call.db.keys.findForMetadata(call.args.next(), false);
    if (entry) tell(call, entry);
    else call.reply.null();
  },
});

const encoding = inspector(
  { name: 'OBJECT ENCODING', summary: 'Names the encoding that Redis would use for a value.', since: '2.2.3' },
  (call, entry) => call.reply.bulk(encodingOf(call, entry)),
);

const freq = inspector(
  { name: 'OBJECT FREQ', summary: 'Tells how often a key was used, under an LFU policy.', since: '4.0.0' },
  ({ db, reply }, entry) => {
    const frequency = db.keys.frequencyOf(entry);
    if (frequency === undefined)
      throw new ReplyError(`ERR An LFU maxmemory policy is not selected, access frequency not tracked. ${POLICY_NOTE}`);
    reply.integer(frequency);
  },
);

const idletime = inspector(
  { name: 'OBJECT IDLETIME', summary: 'Tells how many seconds ago a key was last used.', since: '2.2.3' },
  ({ db, reply }, entry) => {
    if (db.keys.frequencyOf(entry) !== undefined)
      throw new ReplyError(`ERR An LFU maxmemory policy is selected, idle time not tracked. ${POLICY_NOTE}`);
    reply.integer(db.keys.idleSecondsOf(entry));
  },
);

const refcount = inspector(
  { name: 'OBJECT REFCOUNT', summary: 'Counts the keys that hold this very value, which is always 1.', since: '2.2.3' },
  ({ reply }) => reply.integer(1),
);

export const objectCommands = [
  ...container({ name: 'OBJECT', summary: 'Tells how a key is stored and used.', since: '2.2.3' }, '6.2.0'),
  encoding,
  freq,
  idletime,
  refcount,
];
