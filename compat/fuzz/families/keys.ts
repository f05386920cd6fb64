import type { Dice } from '../dice.ts';
import { roundedTo } from '../normalizers.ts';
import type { FuzzFamily, Normalizer } from '../tuning.ts';

const database = (dice: Dice): string => (dice.chance(0.9) ? dice.pick(['0', '1']) : dice.integer());

/** A deadline that was set by a duration differs by the time between the two servers' answers. */
const inSeconds = { compare: roundedTo(1000) };
const inMilliseconds = { compare: roundedTo(1_000_000) };

/**
 * Redis says `embstr` for a whole number that INCRBYFLOAT wrote, and `quicklist` for a short list that once had several
 * nodes. Respite keeps neither history, so each pair counts as one encoding here. Recorded cases cover the thresholds.
 */
const SAME_ENCODINGS: Readonly<Record<string, string>> = { int: 'embstr', quicklist: 'listpack' };
const withoutHistory: Normalizer = (reply) => ({ ...reply, text: SAME_ENCODINGS[reply.text] ?? reply.text });

export default {
  groups: ['generic'],
  arguments: { db: database, 'destination-db': database },
  commands: {
    TTL: inSeconds,
    PTTL: inMilliseconds,
    EXPIRETIME: { compare: 'type' },
    PEXPIRETIME: { compare: 'type' },
    // Many payloads stand for one value: member order and compression are each server's own.
    DUMP: { compare: 'type' },
    KEYS: { compare: 'unordered' },
    SCAN: { compare: 'type' },
    RANDOMKEY: { compare: 'type' },
    'OBJECT ENCODING': { compare: withoutHistory },
    'OBJECT IDLETIME': { compare: 'type' },
    'OBJECT REFCOUNT': { compare: 'type' },
    'OBJECT HELP': { compare: 'type' },
    SWAPDB: { weight: 0.1, arguments: { index1: database, index2: database } },
    SELECT: { weight: 0.1, arguments: { index: database } },
    DBSIZE: {},
    FLUSHDB: { weight: 0.02 },
    FLUSHALL: { weight: 0.02 },
  },
} satisfies FuzzFamily;
