import type { Words } from '../wire/connection.ts';

/** Offsets from here to where Redis refuses them would make it allocate up to 512 MB. */
const isCostlyOffset = (word = ''): boolean => {
  const offset = Number(word.replace(/^#/, ''));
  return offset > 100_000 && offset < 2 ** 32;
};

/** Whether a request could hang the real Redis, exhaust its memory or make it reach another server. */
export function isHazard(words: Words): boolean {
  switch (words[0]) {
    case 'SETRANGE':
    case 'SETBIT':
      return isCostlyOffset(words[2]);
    case 'BITFIELD':
      return words.some((word, at) => /^(set|incrby)$/i.test(word) && isCostlyOffset(words[at + 2]));
    case 'SRANDMEMBER':
    case 'HRANDFIELD':
    case 'ZRANDMEMBER':
      // A negative count asks for that many members, with repeats.
      return Number(words[2]) < -1000;
    default:
      return ['MIGRATE', 'REPLICAOF', 'SLAVEOF', 'FAILOVER', 'SHUTDOWN', 'DEBUG'].includes(words[0]);
  }
}
