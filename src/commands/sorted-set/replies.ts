import type { Reply } from '../../resp/reply.ts';
import type { ScoreVisitor, Span } from '../../types/sorted-set/encoding.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';

/** Opens a reply of `count` members, and returns the function that adds each. */
export function beginMembers(reply: Reply, count: number, withScores: boolean): ScoreVisitor {
  if (!withScores) {
    reply.array(count);
    return (member) => reply.bulk(member);
  }
  reply.pairs(count);
  return (member, score) => {
    reply.pair();
    reply.bulk(member);
    reply.double(score);
  };
}

export function replyWithSpan(
  reply: Reply,
  set: SortedSetValue,
  span: Span,
  { reverse, withScores }: { reverse: boolean; withScores: boolean },
): void {
  set.walk(span, reverse, beginMembers(reply, span.end - span.start, withScores));
}
