import { formatDouble } from '../../base/doubles.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Word } from '../../resp/args.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';

const MEMBERS_A_COMMAND = 1024;

/** Logs a result as its members, in place of a command that not every replica knows. */
export function logAsMembers({ log }: Call, key: Slice, set: SortedSetValue): void {
  if (!log.active) return;
  log.instead('DEL', key);
  for (let start = 0; start < set.size; start += MEMBERS_A_COMMAND) {
    const words: Word[] = ['ZADD', key];
    const end = Math.min(start + MEMBERS_A_COMMAND, set.size);
    set.walk({ start, end }, false, (member, score) => void words.push(formatDouble(score), member.range()));
    log.insteadAll(words);
  }
}
