import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { Failover } from './failover.ts';
import { countsReplicas } from './gates.ts';
import { History, ID_LENGTH } from './history.ts';
import { LocalExpiry } from './local-expiry.ts';
import type { PrimaryLink } from './primary-link.ts';
import type { Replica } from './replica.ts';
import { Replicas } from './replicas.ts';
import { Replication } from './replication.ts';
import { ReplicationStats } from './stats.ts';

const secondsSince = (time: number | undefined): number =>
  time === undefined ? -1 : Math.floor((monotonicMs() - time) / 1000);

function syncFields({ connection, snapshotBytes = 0 }: PrimaryLink): InfoFields {
  const read = connection?.receivedBytes ?? 0;
  return {
    master_sync_total_bytes: snapshotBytes,
    master_sync_read_bytes: read,
    master_sync_left_bytes: snapshotBytes - read,
    master_sync_perc: (snapshotBytes > 0 ? (100 * read) / snapshotBytes : 0).toFixed(2),
    master_sync_last_io_seconds_ago: secondsSince(connection?.heardAt),
  };
}

/** Clients take a value with a comma or an equals sign for a list of fields. */
const plainValue = (text: string): string => text.replaceAll(',', ';').replaceAll('=', ' ');

/** These are Respite's own, so they go last and move none of Redis's fields. */
function outageFields({ downReason, divergence, retryAt, setbacks }: PrimaryLink): InfoFields {
  return {
    ...(downReason && { master_link_down_reason: plainValue(downReason) }),
    ...(divergence && { master_link_diverged_reason: plainValue(divergence) }),
    master_link_failed_syncs: setbacks.inARow,
    master_link_retry_in_seconds: Math.max(Math.ceil((retryAt - monotonicMs()) / 1000), 0),
  };
}

function linkFields(engine: Engine, link: PrimaryLink): InfoFields {
  const { values } = engine.config;
  const { offset } = engine.service(History);
  const up = link.state === 'connected';
  return {
    master_host: link.address.host,
    master_port: link.address.port,
    master_link_status: up ? 'up' : 'down',
    master_last_io_seconds_ago: up ? secondsSince(link.connection?.heardAt) : -1,
    master_sync_in_progress: Number(link.state === 'sync'),
    slave_read_repl_offset: offset + (link.applier?.pendingBytes ?? 0),
    slave_repl_offset: offset,
    ...(link.state === 'sync' && syncFields(link)),
    ...(!up && { master_link_down_since_seconds: secondsSince(link.downSince) }),
    slave_priority: values['replica-priority'],
    slave_read_only: Number(values['replica-read-only']),
    replica_announced: Number(values['replica-announced']),
  };
}

function replicaLine({ host, introduction, state, appliedOffset, lagSeconds }: Replica): string {
  const lag = state === 'online' ? lagSeconds : 0;
  return `ip=${host},port=${introduction.port},state=${state},offset=${Math.max(appliedOffset, 0)},lag=${lag}`;
}

function replicationFields(engine: Engine): InfoFields {
  const { link } = engine.service(Replication);
  const replicas = engine.service(Replicas);
  const { id, former, offset, backlog, backlogSize, keptBytes } = engine.service(History);
  return {
    role: link ? 'slave' : 'master',
    ...(link && linkFields(engine, link)),
    connected_slaves: replicas.all.length,
    ...(countsReplicas(engine) && { min_slaves_good_slaves: replicas.inStep }),
    ...Object.fromEntries(replicas.all.map((replica, index) => [`slave${index}`, replicaLine(replica)])),
    master_failover_state: engine.service(Failover).state,
    master_replid: id,
    master_replid2: former?.id ?? '0'.repeat(ID_LENGTH),
    master_repl_offset: offset,
    second_repl_offset: former ? former.offset + 1 : -1,
    repl_backlog_active: Number(backlog !== undefined),
    repl_backlog_size: backlogSize,
    repl_backlog_first_byte_offset: backlog ? backlog.start + 1 : 0,
    repl_backlog_histlen: keptBytes,
    ...(link && link.state !== 'connected' && outageFields(link)),
  };
}

function statsFields(engine: Engine): InfoFields {
  const { counts } = engine.service(ReplicationStats);
  return {
    total_net_repl_input_bytes: counts.inputBytes,
    total_net_repl_output_bytes: counts.outputBytes,
    sync_full: counts.fullSyncs,
    sync_partial_ok: counts.resumed,
    sync_partial_err: counts.notResumed,
    slave_expires_tracked_keys: engine.service(LocalExpiry).size,
    unexpected_error_replies: counts.failedCommands,
  };
}

/** Replicas share the backlog's blocks, so they cost only what the slowest holds on to beyond it. */
function memoryFields(engine: Engine): InfoFields {
  const kept = engine.service(History).keptBytes;
  const total = engine.service(Replicas).all.reduce((most, { unsentBytes }) => Math.max(most, unsentBytes), kept);
  return { mem_replication_backlog: kept, mem_total_replication_buffers: total, mem_clients_slaves: total - kept };
}

export function installReplicationInfo(engine: Engine): void {
  engine.info.add('Replication', () => replicationFields(engine));
  engine.info.add('Stats', () => statsFields(engine));
  engine.info.add('Memory', () => memoryFields(engine));
  engine.hooks.describeClient.add((client, { fields }) => {
    const replica = engine.service(Replicas).of(client);
    if (!replica) return;
    for (const name of ['omem', 'tot-mem']) fields[name] = Number(fields[name]) + replica.unsentBytes;
  });
}
