import { ConfigurationError } from '../base/errors.ts';
import { type Backend, RefusedError, type Stored } from './backend.ts';
import { NodeUnreachableError, ReplicationError } from './errors.ts';
import type { Member } from './member.ts';

// What is done to one key on several nodes. The caller of `writeAll` or `settle` holds the key's turn.

/** The error for when none of `members` answered. A mistake in a node's URL is named as such. */
export function unreachable(members: readonly Member[]): Error {
  const failures = members.map(({ lastFailure }) => lastFailure);
  const mistake = failures.find((failure) => failure instanceof ConfigurationError);
  if (mistake) return mistake;
  return new NodeUnreachableError(
    members.map(({ name }) => name),
    failures[0],
  );
}

interface Search<Found> {
  readonly found?: Found;
  readonly source?: Member;
  /** The nodes that might have a current copy, but did not say. */
  readonly silent: readonly Member[];
}

/** Asks one node after another. A miss goes on to the next too, because a node may have restarted empty. */
async function search<Found>(
  members: readonly Member[],
  key: string,
  read: (backend: Backend) => Promise<Found | undefined>,
): Promise<Search<Found>> {
  const silent: Member[] = [];
  for (const source of members) {
    if (!source.isCurrentFor(key)) continue;
    try {
      const found = await source.ask(read);
      if (found !== undefined) return { found, source, silent };
    } catch {
      silent.push(source);
    }
  }
  return { silent };
}

/** The first current copy. Without one it is a miss, as long as any of the nodes is there. */
export async function readFirst(members: readonly Member[], key: string): Promise<Buffer | undefined> {
  const { found, silent } = await search(members, key, (backend) => backend.get(key));
  if (found || members.some((member) => member.status === 'up' && !silent.includes(member))) return found;
  throw unreachable(members);
}

/** Sets the key on one node, or deletes it without a value. */
const put = (member: Member, key: string, value: Stored | undefined): Promise<unknown> =>
  member.ask<unknown>((backend) => (value ? backend.set(key, value) : backend.delete(key)));

/** A caller's write on one node. Returns whether a current value was deleted. */
async function write(member: Member, key: string, value: Stored | undefined): Promise<boolean> {
  const deleted = (await put(member, key, value)) === true && member.isCurrentFor(key);
  member.missed.noteWrite(key);
  if (!member.isCurrentFor(key)) throw new RefusedError(`${member.name} has missed too many writes, and awaits repair`);
  return deleted;
}

/** Writes to all owners, and deletes from former ones. Returns whether a value was deleted. */
export async function writeAll(
  owners: readonly Member[],
  formerOwners: readonly Member[],
  key: string,
  value: Stored | undefined,
  minWrites: number,
): Promise<boolean> {
  const outcomes = await Promise.allSettled(owners.map((member) => write(member, key, value)));
  const failures = outcomes.flatMap((outcome): unknown[] => (outcome.status === 'rejected' ? [outcome.reason] : []));
  const written = owners.length - failures.length;
  const refusal = failures.find((failure) => failure instanceof RefusedError);
  // Until a node has confirmed the new value, the old copies are all that there is.
  if (written === 0) throw refusal ? new ReplicationError(0, minWrites, refusal) : unreachable(owners);
  for (const [index, { status }] of outcomes.entries()) if (status === 'rejected') owners[index].missed.add(key);
  const deleted = await Promise.all(
    formerOwners.map((member) => write(member, key, undefined).catch(() => member.missed.add(key))),
  );
  if (written < minWrites) throw new ReplicationError(written, minWrites, refusal ?? failures[0]);
  return deleted.includes(true) || outcomes.some((outcome) => outcome.status === 'fulfilled' && outcome.value);
}

/** Makes one node's copy equal to `value`. Returns whether the node confirmed that. */
async function align(member: Member, key: string, value: Stored | undefined): Promise<boolean> {
  try {
    await put(member, key, value);
    member.missed.named.delete(key);
    return true;
  } catch (error) {
    // A node that has no room for the current value can at least drop its outdated one.
    if (value && error instanceof RefusedError && !member.isCurrentFor(key)) await align(member, key, undefined);
    return false;
  }
}

async function alignAll(members: readonly Member[], key: string, value: Stored | undefined): Promise<boolean> {
  return (await Promise.all(members.map((member) => align(member, key, value)))).every(Boolean);
}

/**
 * Copies the key to its owners, and then removes it from the other `holders`. Silence proves nothing, so a step that is
 * not confirmed leaves every copy where it is. Returns whether nothing is left to do.
 */
export async function settle(holders: readonly Member[], owners: readonly Member[], key: string): Promise<boolean> {
  const { found, source, silent } = await search(holders, key, (backend) => backend.getWithTtl(key));
  if (!found) {
    if (silent.length > 0) return false;
    const outdated = holders.filter((member) => !member.isCurrentFor(key));
    return alignAll(outdated, key, undefined);
  }
  const targets = owners.filter((member) => member !== source);
  if (!(await alignAll(targets, key, found))) return false;
  // An owner whose filter still doubts the key would not be read, so the other copies stay until the filter is cleared.
  const ownersServe = owners.every((member) => member.isCurrentFor(key));
  const surplus = holders.filter((member) => !owners.includes(member) && (ownersServe || !member.isCurrentFor(key)));
  return alignAll(surplus, key, undefined);
}
