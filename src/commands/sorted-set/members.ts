import { wrongArity } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';

const zcard = command({
  name: 'ZCARD',
  summary: 'Counts the members of a sorted set.',
  since: '1.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    reply.integer(db.collections.findForRead(args.next(), SortedSetValue)?.size ?? 0);
  },
});

function replyWithScore(reply: Reply, score: number | undefined): void {
  if (score === undefined) reply.null();
  else reply.double(score);
}

const zscore = command({
  name: 'ZSCORE',
  summary: "Tells a member's score.",
  since: '1.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key member',
  keys: ['RO access'],
  run({ args, db, reply }) {
    replyWithScore(reply, db.collections.findForRead(args.next(), SortedSetValue)?.scoreOf(args.next()));
  },
});

const zmscore = command({
  name: 'ZMSCORE',
  summary: 'Tells the scores of several members, with null for one that is absent.',
  since: '6.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key member...',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const set = db.collections.findForRead(args.next(), SortedSetValue);
    reply.array(args.remaining);
    for (const member of args.rest()) replyWithScore(reply, set?.scoreOf(member));
  },
});

function replyWithRank({ args, db, reply, command }: Call, reverse: boolean): void {
  const key = args.next();
  const member = args.next();
  if (args.remaining > 1) throw wrongArity(command.name);
  const withScore = args.accept('WITHSCORE');
  args.expectEnd();
  const set = db.collections.findForRead(key, SortedSetValue);
  const rank = set?.rankOf(member);
  if (!set || rank === undefined) return withScore ? reply.nullArray() : reply.null();
  if (withScore) reply.array(2);
  reply.integer(reverse ? set.size - 1 - rank : rank);
  if (withScore) replyWithScore(reply, set.scoreOf(member));
}

const zrank = command({
  name: 'ZRANK',
  summary: "Tells a member's rank, counting from 0 at the lowest score.",
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key member [WITHSCORE]',
  keys: ['RO access'],
  run: (call) => replyWithRank(call, false),
});

const zrevrank = command({
  ...zrank,
  name: 'ZREVRANK',
  summary: "Tells a member's rank, counting from 0 at the highest score.",
  run: (call) => replyWithRank(call, true),
});

const zrem = command({
  name: 'ZREM',
  summary: 'Takes members out of a sorted set.',
  since: '1.2.0',
  flags: ['write', 'fast'],
  syntax: 'key member...',
  keys: ['RW delete'],
  run({ args, db, reply }) {
    const set = db.collections.findForWrite(args.next(), SortedSetValue);
    if (!set) return reply.integer(0);
    let removed = 0;
    while (!args.done) if (set.delete(args.next())) removed++;
    if (removed > 0) db.collections.changed(set, 'zrem');
    reply.integer(removed);
  },
});

export const memberCommands = [zcard, zscore, zmscore, zrank, zrevrank, zrem];
