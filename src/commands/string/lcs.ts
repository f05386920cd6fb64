import { ReplyError, syntaxError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import { longestCommonSubsequence, type Match } from './common-subsequence.ts';

/** What Redis's table takes for each pair of prefixes. Ours is smaller, but the same limit bounds the time. */
const BYTES_A_CELL = 4;

interface LcsOptions {
  lengthOnly: boolean;
  indexes: boolean;
  minMatchLength: number;
  withMatchLength: boolean;
}

function readLcsOptions(args: Args): LcsOptions {
  const options: LcsOptions = { lengthOnly: false, indexes: false, minMatchLength: 0, withMatchLength: false };
  while (!args.done) {
    if (args.accept('LEN')) options.lengthOnly = true;
    else if (args.accept('IDX')) options.indexes = true;
    else if (args.accept('WITHMATCHLEN')) options.withMatchLength = true;
    else if (args.acceptWith('MINMATCHLEN')) options.minMatchLength = args.integer();
    else throw syntaxError();
  }
  if (options.lengthOnly && options.indexes)
    throw new ReplyError('ERR If you want both the length and indexes, please just use IDX.');
  return options;
}

function bytesOf(db: Database, entry: Entry | undefined): Buffer {
  if (entry && !db.strings.holds(entry)) throw new ReplyError('ERR The specified keys must contain string values');
  return entry ? db.strings.of(entry).toBuffer() : Buffer.alloc(0);
}

const totalLength = (matches: readonly Match[]): number => matches.reduce((sum, { length }) => sum + length, 0);

function replyWithIndexes(reply: Reply, matches: readonly Match[], options: LcsOptions): void {
  const listed = matches.filter(({ length }) => length >= options.minMatchLength);
  reply.map(2);
  reply.bulk('matches');
  reply.array(listed.length);
  for (const { first, second, length } of listed) {
    reply.array(options.withMatchLength ? 3 : 2);
    for (const start of [first, second]) {
      reply.array(2);
      reply.integer(start);
      reply.integer(start + length - 1);
    }
    if (options.withMatchLength) reply.integer(length);
  }
  reply.bulk('len');
  reply.integer(totalLength(matches));
}

export const lcs = command({
  name: 'LCS',
  summary: 'Finds the longest subsequence that two strings share.',
  since: '7.0.0',
  flags: ['readonly'],
  syntax: 'key1:key key2:key [LEN] [IDX] [MINMATCHLEN min-match-len:int] [WITHMATCHLEN]',
  keys: [{ flags: 'RO access', find: { type: 'range', lastKey: 1, keyStep: 1, limit: 0 } }],
  run({ args, db, engine, reply }) {
    const [a, b] = [db.keys.findForRead(args.next()), db.keys.findForRead(args.next())].map((entry) =>
      bytesOf(db, entry),
    );
    const options = readLcsOptions(args);
    if ((a.length + 1) * (b.length + 1) * BYTES_A_CELL > engine.maxBulkBytes)
      throw new ReplyError('ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len');
    const matches = longestCommonSubsequence(a, b);
    if (options.indexes) return replyWithIndexes(reply, matches, options);
    if (options.lengthOnly) return reply.integer(totalLength(matches));
    const stretches = matches.map(({ first, length }) => a.toString('latin1', first, first + length));
    reply.bulk(stretches.reverse().join(''));
  },
});
