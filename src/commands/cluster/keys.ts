import { ReplyError } from '../../base/errors.ts';
import { SlotIndex } from '../../cluster/slot-index.ts';
import { SLOT_COUNT, slotOf } from '../../cluster/slots.ts';
import type { Call } from '../../engine/call.ts';
import { nodeCommand, VARIES } from './definition.ts';

const isSlot = (number: number): boolean => number >= 0 && number < SLOT_COUNT;

const replyWithSlot = ({ args, reply }: Call): void => reply.integer(slotOf(args.next()));

const keyslot = nodeCommand({
  name: 'CLUSTER KEYSLOT',
  summary: 'Returns the hash slot of a key.',
  since: '3.0.0',
  flags: ['loading', 'stale'],
  syntax: 'name',
  run: replyWithSlot,
  standalone: { since: { valkey: '9.1.0' }, run: replyWithSlot },
});

const countkeysinslot = nodeCommand({
  name: 'CLUSTER COUNTKEYSINSLOT',
  summary: "Counts this node's keys in a slot.",
  since: '3.0.0',
  flags: ['stale'],
  syntax: 'slot:int',
  run({ args, engine, reply }) {
    const slot = args.integer();
    if (!isSlot(slot)) throw new ReplyError('ERR Invalid slot');
    reply.integer(engine.service(SlotIndex).countIn(slot));
  },
});

const getkeysinslot = nodeCommand({
  name: 'CLUSTER GETKEYSINSLOT',
  summary: "Returns this node's keys in a slot, up to a count.",
  since: '3.0.0',
  flags: ['stale'],
  syntax: 'slot:int count:int',
  tips: VARIES,
  run({ args, engine, reply }) {
    const slot = args.integer();
    const count = args.integer();
    if (!isSlot(slot) || count < 0) throw new ReplyError('ERR Invalid slot or number of keys');
    reply.bulks(engine.service(SlotIndex).keysIn(slot, count));
  },
});

export const keyCommands = [keyslot, countkeysinslot, getkeysinslot];
