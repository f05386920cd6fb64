import { Slice } from '../../bytes/slice.ts';
import type { Reply } from '../../resp/reply.ts';
import type { SetValue } from '../../types/set/set.ts';

export function replyWithSet(reply: Reply, set: SetValue | undefined): void {
  reply.set(set?.size ?? 0);
  set?.forEach((member) => reply.bulk(member));
}

/** Adds members to an aggregate that the caller has opened. */
export function addMembers(reply: Reply, set: SetValue, handles: readonly number[]): void {
  const member = new Slice();
  for (const handle of handles) reply.bulk(set.memberAt(handle, member));
}
