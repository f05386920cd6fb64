import { MigrationLinks } from '../cluster/migration-links.ts';
import { installAccessControl } from '../engine/acl/install.ts';
import type { Engine, Service } from '../engine/engine.ts';
import { ImportMode } from '../engine/import-mode.ts';
import { Pause } from '../engine/pause.ts';
import { installPubSub } from '../engine/pubsub/install.ts';
import { installNotifications } from '../engine/pubsub/notifications.ts';
import { renameCommands } from '../engine/rename-commands.ts';
import { installTracking } from '../engine/tracking/install.ts';
import { Watches } from '../engine/watches.ts';
import { FaultGate } from '../faults/fault-gate.ts';
import { installActivityInfo } from '../observation/info-activity.ts';
import { installMemoryInfo } from '../observation/info-memory.ts';
import { installRecentInfo } from '../observation/info-recent.ts';
import { installServerInfo } from '../observation/info-server.ts';
import { installUnusedInfo } from '../observation/info-unused.ts';
import { installValkeyInfo } from '../observation/info-valkey.ts';
import { LargeCommands } from '../observation/large-commands.ts';
import { watchSlowCommands } from '../observation/slow-commands.ts';
import { AppendOnlyLog } from '../persistence/aof/append-only-log.ts';
import { installSnapshots } from '../persistence/install.ts';
import { Startup } from '../persistence/startup.ts';
import { installReplication } from '../replication/install.ts';
import { Redirects } from '../replication/redirects.ts';
import { installScripting } from '../scripting/install.ts';
import { Clients } from './clients.ts';
import { installModuleReports } from './module-reports.ts';

/** Attaches one feature to a new engine. It opens nothing: files and sockets wait for `hooks.starting`. */
export type Feature = (engine: Engine) => void;

/** A feature that is a single service. */
function service(Type: Service<{ install(): void }>): Feature {
  return (engine) => engine.service(Type).install();
}

/**
 * A server's features, in the order in which they start. That is also the order in which they hear of a hook, and in
 * which their fields stand in a section of INFO.
 *
 * "Hears" names what a feature listens to for the server's whole life: the engine's hooks (`engine/hooks.ts`), the
 * store's events (`store/events.ts`), and `config` for changed parameters. A test compares it with what is attached.
 * "While" names what it adds only as long as it has work to do, so that an unused feature costs commands nothing.
 *
 * Six more have nothing to set up, and listen only while they are at work:
 * - blocked clients (`engine/blocking.ts`): changed, flushed, swapped
 * - the write log, for the append-only file and replicas (`engine/write-log.ts`): changed, membersExpired
 * - MONITOR (`observation/monitors.ts`): beforeCommand, afterCommand, clientReset, clientClosed
 * - HOTKEYS (`observation/hot-keys.ts`): beforeCommand, afterCommand, tick
 * - Valkey's CLIENT CAPA (`replication/redirects.ts`): clientReset, describeClient
 * - a node of a cluster (`cluster/cluster-node.ts`), which its coordinator installs after this list
 */
export const FEATURES: readonly Feature[] = [
  // The log's level, the store's limits and the rate of ticks. Hears: config.
  (engine) => engine.followConfig(),
  // INFO modules, and a notice for each `loadmodule` line.
  installModuleReports,
  // INFO's sections on the server, the CPU and the keyspace.
  installServerInfo,
  // INFO memory, with its peak. Hears: tick, flushing.
  installMemoryInfo,
  // INFO's counters and rates. Hears: tick, latency, statsReset.
  installActivityInfo,
  // INFO's fields for what Respite has no counterpart of.
  installUnusedInfo,
  // SLOWLOG and LATENCY. Hears: config, slowCommand, latency.
  watchSlowCommands,
  // INFO's fields that only Valkey has.
  installValkeyInfo,
  // Valkey's COMMANDLOG. While Valkey is emulated: beforeCommand, afterCommand.
  service(LargeCommands),
  // Valkey's `import-mode`. While Valkey is emulated: config, describeClient. While the mode is on: beforeCommand.
  service(ImportMode),
  // WATCH. Hears: transactionEnded, clientReset, clientClosed, describeClient.
  // While a key is watched: changed, created, flushing, flushed, swapping, swapped.
  service(Watches),
  // Subscriptions. Hears: clientReset, clientClosed, describeClient.
  installPubSub,
  // Keyspace notifications. Hears: config.
  // While they are on and anybody subscribes: changed, created, missed, overwritten, membersChanged.
  installNotifications,
  // Client-side caching. Hears: clientReset, clientClosed, describeClient.
  // While a client tracks: changed, flushed, afterCommand, commandRefused, unitEnded.
  installTracking,
  // CLIENT PAUSE, and the pause of a failover. Hears: stopping.
  service(Pause),
  // Scripts and functions. Lua itself starts with the first of them. Hears: config, statsReset, stopping.
  installScripting,
  // `rename-command`. It comes before the users, whose rules name commands.
  renameCommands,
  // Users and their permissions. Hears: config, clientReset, describeClient, statsReset.
  installAccessControl,
  // Loads the data once the server listens, and then tells snapshots, the AOF and replication.
  // Hears: starting, stopping.
  service(Startup),
  // RDB files. Hears: config, tick, statsReset, shuttingDown, stopping.
  // While a snapshot is being taken, also for a rewrite or a replica: changing, created, flushing.
  installSnapshots,
  // The append-only file. Hears: config, flushed, tick, statsReset, shuttingDown, stopping.
  // While it is on: the write log, unitEnded, beforeReplies.
  service(AppendOnlyLog),
  // MIGRATE's connections. Hears: stopping.
  service(MigrationLinks),
  // Both roles, WAIT and FAILOVER. Hears: config, clientClosed, describeClient, tick, statsReset, shuttingDown, stopping.
  // While it feeds replicas: the write log, unitEnded. While it is a writable replica: changed, flushed.
  installReplication,
  // Valkey's redirects from a replica to its primary. Hears: clientReset, describeClient.
  service(Redirects),
  // Injected faults. Hears: stopping.
  service(FaultGate),
  // Idle timeouts, output limits and `maxmemory-clients`. Hears: config, clientClosed, tick.
  service(Clients),
  // INFO's fields that came after Redis 8.0.
  installRecentInfo,
];
