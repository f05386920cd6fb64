import { formatDouble, formatSeventeenDigits } from '../../base/doubles.ts';
import { NumberList } from '../../base/number-list.ts';
import type { Random } from '../../base/random.ts';
import { SliceList } from '../../bytes/slice-list.ts';
import { command } from '../../engine/definition.ts';
import type { ScoreVisitor } from '../../types/sorted-set/encoding.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { type Population, readSampleRequest, sample } from '../shared/sampling.ts';
import { beginScanReply, readCursor, readScanOptions, SCAN_OPTIONS } from '../shared/scan.ts';
import { beginMembers } from './replies.ts';

/** Asked for every member, Redis gives the highest first. */
const ranksOf = ({ size }: SortedSetValue, random: Random): Population => ({
  size,
  pick: () => random.below(size),
  handles: () => Array.from({ length: size }, (_, index) => size - 1 - index),
});

const visitRank = (set: SortedSetValue, rank: number, visit: ScoreVisitor): void =>
  set.walk({ start: rank, end: rank + 1 }, false, visit);

const zrandmember = command({
  name: 'ZRANDMEMBER',
  summary: 'Returns random members of a sorted set. A negative count lets them repeat.',
  since: '6.2.0',
  flags: ['readonly'],
  syntax: 'key [count:int [WITHSCORES]]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run({ args, db, reply, engine }) {
    const { random } = engine;
    const key = args.next();
    const request = args.done ? undefined : readSampleRequest(args, 'WITHSCORES');
    const set = db.collections.findForRead(key, SortedSetValue);
    if (!set) return request ? reply.array(0) : reply.null();
    if (!request) return visitRank(set, random.below(set.size), (member) => reply.bulk(member));
    const ranks = sample(ranksOf(set, random), request.count, engine);
    const addMember = beginMembers(reply, ranks.length, request.withValues);
    for (const rank of ranks) visitRank(set, rank, addMember);
  },
});

const zscan = command({
  name: 'ZSCAN',
  summary: 'Walks the members and scores of a sorted set, a few with each call.',
  since: '2.8.0',
  flags: ['readonly'],
  options: SCAN_OPTIONS,
  syntax: 'key cursor:int [MATCH pattern:pattern] [COUNT count:int] [NOSCORES]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const cursor = readCursor(call);
    const set = db.collections.findForRead(key, SortedSetValue);
    if (!set) return beginScanReply(reply, 0, 0);
    const { count, matches, noValues } = readScanOptions(call, 'zset', set.size);
    // Here alone, Redis prints the scores of a large set in another way.
    const format = set.encoding === 'listpack' ? formatDouble : formatSeventeenDigits;
    const [members, scores] = [new SliceList(), new NumberList()];
    const next = set.scan(cursor, count, (member, score) => {
      if (!matches(member)) return;
      members.push(member);
      scores.push(score);
    });
    beginScanReply(reply, next, members.length * (noValues ? 1 : 2));
    for (let index = 0; index < members.length; index++) {
      reply.bulk(members.at(index));
      if (!noValues) reply.bulk(format(scores.at(index)));
    }
  },
});

export const browsingCommands = [zrandmember, zscan];
