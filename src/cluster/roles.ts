import { RespiteError } from '../base/errors.ts';
import { Pause } from '../engine/pause.ts';
import { History } from '../replication/history.ts';
import { Replication } from '../replication/replication.ts';
import type { Member, Shard, Topology } from './topology.ts';
import { when } from './waiting.ts';

const replicationOf = ({ engine }: Member): Replication => engine.service(Replication);

/** How far a node has come in its shard's stream of writes. */
export const offsetOf = (member: Member): number => replicationOf(member).offset;

const historyOf = ({ engine }: Member): string => engine.service(History).id;

/** For a moment after its primary restarts, a replica still believes in its link to the former run. */
const isLinked = (replica: Member): boolean =>
  replicationOf(replica).linkState === 'connected' && historyOf(replica) === historyOf(replica.shard.primary);

const isIdle = (shard: Shard): boolean => shard.members.every(({ isUp, engine }) => !isUp || engine.executor.idle);

export const follow = (replica: Member, primary: Member): void => replicationOf(replica).follow(primary);

/** Where a replica's connection to its primary comes from, while it has one. */
export const linkAddressOf = (member: Member): string | undefined => replicationOf(member).localAddress;

/** Resolves once each running replica has a link to its primary, and all that the primary has written by now. */
export async function untilReplicated({ primary, replicas }: Shard): Promise<void> {
  const offset = offsetOf(primary);
  const isDone = (replica: Member): boolean => !replica.isUp || (isLinked(replica) && offsetOf(replica) >= offset);
  await when(`the replicas of port ${primary.port} to catch up`, () => !primary.isUp || replicas.every(isDone));
}

/** The running replica that has the most of its primary's writes. */
export const bestOf = (replicas: readonly Member[]): Member | undefined =>
  replicas.filter(({ isUp }) => isUp).sort((a, b) => offsetOf(b) - offsetOf(a))[0];

function swapRoles(topology: Topology, heir: Member): void {
  if (!heir.isUp) throw new RespiteError(`the replica on port ${heir.port} is stopped`);
  replicationOf(heir).becomePrimary();
  for (const member of heir.shard.members) if (member !== heir && member.isUp) follow(member, heir);
  topology.promote(heir);
  heir.engine.logger.notice(`This node is now its shard's primary, in epoch ${topology.epoch}`);
}

/**
 * Makes a replica its shard's primary. Unless it is forced, a running primary first holds back writes until the replica
 * has all the earlier ones; the clients that were held are then redirected.
 */
export async function failOver(topology: Topology, heir: Member, force: boolean): Promise<void> {
  const { shard } = heir;
  const { primary } = shard;
  if (heir === primary) return;
  const pause = primary.engine.service(Pause);
  const hasEverything = (): boolean => isLinked(heir) && offsetOf(heir) === offsetOf(primary);
  const isReady = (): boolean => isIdle(shard) && (force || !primary.isUp || !heir.isUp || hasEverything());
  if (primary.isUp) pause.begin('failover', 'write', Infinity);
  try {
    await when(`the replica on port ${heir.port} to catch up`, isReady, () => swapRoles(topology, heir));
  } finally {
    pause.end('failover');
  }
  await untilReplicated(shard);
}
