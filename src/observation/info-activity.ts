import type { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import type { SlowTotals } from '../engine/stats.ts';
import { TimeSpent } from './info-time.ts';
import { Rates } from './rates.ts';
import { SlowLog } from './slow-log.ts';

function clientFields(engine: Engine): InfoFields {
  const clients = [...engine.clients.values()];
  const blocking = engine.blocking.census();
  return {
    connected_clients: clients.filter(({ type }) => type !== 'replica').length,
    cluster_connections: 0,
    maxclients: engine.config.values.maxclients,
    client_recent_max_input_buffer: clients.reduce((most, { link }) => Math.max(most, link.inputBytes), 0),
    client_recent_max_output_buffer: clients.reduce((most, { link }) => Math.max(most, link.outputBytes), 0),
    blocked_clients: clients.filter(({ wait }) => wait).length,
    pubsub_clients: clients.filter(({ type }) => type === 'pubsub').length,
    clients_in_timeout_table: blocking.clientsWithDeadline,
    total_blocking_keys: blocking.keys,
    total_blocking_keys_on_nokey: blocking.keysWakingOnRemoval,
  };
}

const statsFields = ({ stats, keyspace, upkeep }: Engine, rates: Rates): InfoFields => ({
  total_connections_received: stats.connectionsReceived,
  total_commands_processed: stats.commands,
  instantaneous_ops_per_sec: Math.round(rates.perSecond('commands')),
  total_net_input_bytes: stats.inputBytes,
  total_net_output_bytes: stats.outputBytes,
  instantaneous_input_kbps: (rates.perSecond('inputBytes') / 1024).toFixed(2),
  instantaneous_output_kbps: (rates.perSecond('outputBytes') / 1024).toFixed(2),
  instantaneous_input_repl_kbps: (rates.perSecond('replicationInputBytes') / 1024).toFixed(2),
  instantaneous_output_repl_kbps: (rates.perSecond('replicationOutputBytes') / 1024).toFixed(2),
  rejected_connections: stats.connectionsRejected,
  expired_subkeys: keyspace.state.stats.expiredMembers,
  expired_keys: keyspace.state.stats.expiredKeys,
  expired_stale_perc: (upkeep.sampler.staleShare * 100).toFixed(2),
  expired_time_cap_reached_count: stats.expiryBudgetsSpent,
  evicted_keys: keyspace.state.stats.evictedKeys,
  evicted_clients: stats.evictedClients,
  keyspace_hits: keyspace.state.stats.hits,
  keyspace_misses: keyspace.state.stats.misses,
  total_error_replies: stats.errorReplies,
  total_reads_processed: stats.reads,
  total_writes_processed: stats.writes,
  client_query_buffer_limit_disconnections: stats.queryLimitDisconnections,
  client_output_buffer_limit_disconnections: stats.outputLimitDisconnections,
});

const threadFields = ({ clients, stats }: Engine): InfoFields => ({
  io_thread_0: `clients=${clients.size},reads=${stats.reads},writes=${stats.writes}`,
});

const slowFigures = ({ count, sumMs, longestMs }: SlowTotals): string =>
  `,slowlog_count=${count},slowlog_time_ms_sum=${sumMs.toFixed(2)},slowlog_time_ms_max=${longestMs.toFixed(2)}`;

function commandField(engine: Engine, { name, stats }: Command): [string, string][] {
  const { calls, microseconds, rejected, failed } = stats;
  const totals = engine.service(SlowLog).totalsByCommand.get(stats);
  const slow = totals && engine.dialect.has('8.8.0') ? slowFigures(totals) : '';
  if (calls + rejected + failed === 0) return [];
  const time = `usec=${Math.round(microseconds)},usec_per_call=${(microseconds / (calls || 1)).toFixed(2)}`;
  return [[`cmdstat_${name}`, `calls=${calls},${time},rejected_calls=${rejected},failed_calls=${failed}${slow}`]];
}

function latencyFields({ commands, config: { values } }: Engine): InfoFields {
  const percents = values['latency-tracking-info-percentiles'].map(Number);
  const fields: InfoFields = {};
  if (!values['latency-tracking'] || percents.length === 0) return fields;
  for (const { name, stats } of commands.loaded().filter(({ stats }) => stats.calls > 0)) {
    const percentiles = percents.map((percent) => `p${percent}=${stats.durations.percentile(percent).toFixed(3)}`);
    fields[`latency_percentiles_usec_${name}`] = percentiles.join(',');
  }
  return fields;
}

/** A script chooses its own error code, which must not be able to end a field's name. */
function errorFields({ stats }: Engine): InfoFields {
  const counts = [...stats.errorsByCode].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(
    counts.map(([code, count]) => [`errorstat_${code.replace(/[#:]/g, '_')}`, `count=${count}`]),
  );
}

/** What clients do and have done. */
export function installActivityInfo(engine: Engine): void {
  const { info } = engine;
  const rates = new Rates(engine);
  const timeSpent = new TimeSpent(engine);
  rates.install();
  timeSpent.install();
  info.add('Clients', () => clientFields(engine));
  info.add('Threads', () => threadFields(engine));
  info.add('Stats', () => statsFields(engine, rates));
  info.add('Stats', () => timeSpent.infoFields());
  info.add('Commandstats', () =>
    Object.fromEntries(engine.commands.loaded().flatMap((command) => commandField(engine, command))),
  );
  info.add('Errorstats', () => errorFields(engine));
  info.add('Latencystats', () => latencyFields(engine));
}
