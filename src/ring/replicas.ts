import { type Backend, RefusedError, type Stored } from './backend.ts';
import { NodeUnreachableError, ReplicationError } from './errors.ts';
import type { Member } from './member.ts';

// What is done to one key on several nodes. The caller of a write or a copy holds the key's turn.

const unreachable = (members: readonly Member[]): NodeUnreachableError =>
  new NodeUnreachableError(
    members.map(({ name }) => name),
    members[0]?.lastFailure,
  );

/** Asks one node after another. A miss goes on to the next too, because a node may have restarted empty. */
export async function readFirst<Found>(
  members: readonly Member[],
  key: string,
  read: (backend: Backend) => Promise<Found | undefined>,
): Promise<Found | undefined> {
  let answered = false;
  for (const member of members) {
    try {
      const found = member.isCurrentFor(key) ? await member.ask(read) : undefined;
      if (found !== undefined) return found;
      answered ||= member.status === 'up';
    } catch (error) {
      if (error instanceof RefusedError) member.lastFailure = error;
    }
  }
  if (!answered) throw unreachable(members);
  return undefined;
}

/** Sets the key on one node, or deletes it without a value. Returns whether a current value was deleted. */
async function put(member: Member, key: string, value: Stored | undefined): Promise<boolean> {
  const deleted = await member.ask(async (backend) => (value ? backend.set(key, value) : backend.delete(key)));
  const wasCurrent = member.isCurrentFor(key);
  member.missed.delete(key);
  return deleted === true && wasCurrent;
}

/** `put` on a node that must not serve its old value if that fails. */
const putOrMiss = (member: Member, key: string, value: Stored | undefined): Promise<boolean> =>
  put(member, key, value).catch(() => {
    member.miss(key);
    return false;
  });

/** Writes to all owners, and deletes from former ones. Returns whether a value was deleted. */
export async function writeAll(
  owners: readonly Member[],
  formerOwners: readonly Member[],
  key: string,
  value: Stored | undefined,
  minWrites: number,
): Promise<boolean> {
  const outcomes = await Promise.allSettled(owners.map((member) => put(member, key, value)));
  const failures = outcomes.flatMap((outcome): unknown[] => (outcome.status === 'rejected' ? [outcome.reason] : []));
  const written = owners.length - failures.length;
  const refusal = failures.find((failure) => failure instanceof RefusedError);
  if (written === 0) throw refusal ? new ReplicationError(0, minWrites, refusal) : unreachable(owners);
  for (const [index, { status }] of outcomes.entries()) if (status === 'rejected') owners[index].miss(key);
  const deleted = await Promise.all(formerOwners.map((member) => putOrMiss(member, key, undefined)));
  if (written < minWrites) throw new ReplicationError(written, minWrites, refusal ?? failures[0]);
  return deleted.includes(true) || outcomes.some((outcome) => outcome.status === 'fulfilled' && outcome.value);
}

/** Brings `targets` in line with `sources`. Where no source has the key or answers, the targets lose it. */
export async function copy(sources: readonly Member[], targets: readonly Member[], key: string): Promise<void> {
  const value = await readFirst(sources, key, (backend) => backend.getWithTtl(key)).catch(() => undefined);
  await Promise.all(targets.map((member) => put(member, key, value).catch(() => putOrMiss(member, key, undefined))));
}

export async function deleteFrom(members: readonly Member[], key: string): Promise<void> {
  await Promise.all(members.map((member) => putOrMiss(member, key, undefined)));
}
