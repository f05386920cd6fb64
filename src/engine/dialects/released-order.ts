// Programs read reports by position. So without `emulate`, the fields that Respite 0.1 reported keep their places, and
// all others follow them. These lists never change.

import type { Dialect } from './dialect.ts';

const RELEASED_ORDER = {
  'MEMORY STATS': `peak.allocated total.allocated startup.allocated clients.slaves clients.normal overhead.total
    keys.count keys.bytes-per-key dataset.bytes dataset.percentage peak.percentage`,
  INFO: `Server Clients Memory Persistence Stats Replication CPU Modules Commandstats Errorstats Latencystats Cluster
    Keyspace`,
  'INFO Server': `redis_version respite_version node_version redis_mode os arch_bits process_id process_supervised run_id
    tcp_port server_time_usec uptime_in_seconds uptime_in_days hz configured_hz lru_clock executable config_file
    io_threads_active`,
  'INFO Clients': `connected_clients cluster_connections maxclients blocked_clients pubsub_clients
    clients_in_timeout_table total_blocking_keys total_blocking_keys_on_nokey watching_clients total_watched_keys
    tracking_clients`,
  'INFO Memory': `used_memory used_memory_human used_memory_rss used_memory_rss_human used_memory_peak
    used_memory_peak_human used_memory_peak_perc used_memory_overhead used_memory_startup used_memory_dataset
    used_memory_dataset_perc total_system_memory total_system_memory_human maxmemory maxmemory_human maxmemory_policy
    mem_not_counted_for_evict mem_clients_slaves mem_clients_normal mem_allocator lazyfree_pending_objects
    lazyfreed_objects used_memory_lua used_memory_vm_eval used_memory_lua_human used_memory_scripts_eval
    number_of_cached_scripts number_of_functions number_of_libraries used_memory_vm_functions used_memory_vm_total
    used_memory_vm_total_human used_memory_functions used_memory_scripts used_memory_scripts_human
    mem_replication_backlog mem_total_replication_buffers`,
  'INFO Persistence': `current_save_keys_processed current_save_keys_total rdb_changes_since_last_save
    rdb_bgsave_in_progress rdb_last_save_time rdb_last_bgsave_status rdb_last_bgsave_time_sec
    rdb_current_bgsave_time_sec rdb_saves rdb_last_load_keys_expired rdb_last_load_keys_loaded loading async_loading
    loading_start_time loading_total_bytes loading_loaded_bytes loading_loaded_perc loading_eta_seconds aof_enabled
    aof_rewrite_in_progress aof_rewrite_scheduled aof_last_rewrite_time_sec aof_current_rewrite_time_sec
    aof_last_bgrewrite_status aof_rewrites aof_rewrites_consecutive_failures aof_last_write_status aof_current_size
    aof_base_size aof_pending_rewrite aof_buffer_length aof_pending_bio_fsync`,
  'INFO Stats': `total_connections_received total_commands_processed instantaneous_ops_per_sec total_net_input_bytes
    total_net_output_bytes instantaneous_input_kbps instantaneous_output_kbps rejected_connections expired_subkeys
    expired_keys expired_time_cap_reached_count evicted_keys evicted_clients keyspace_hits keyspace_misses
    latest_fork_usec total_forks total_error_replies total_reads_processed total_writes_processed
    client_query_buffer_limit_disconnections client_output_buffer_limit_disconnections pubsub_channels pubsub_patterns
    pubsubshard_channels tracking_total_keys tracking_total_items tracking_total_prefixes evicted_scripts
    acl_access_denied_auth acl_access_denied_cmd acl_access_denied_key acl_access_denied_channel migrate_cached_sockets
    total_net_repl_input_bytes total_net_repl_output_bytes sync_full sync_partial_ok sync_partial_err
    slave_expires_tracked_keys unexpected_error_replies`,
  'INFO CPU': 'used_cpu_sys used_cpu_user',
  'ACL CAT': `keyspace read write set sortedset list hash string bitmap hyperloglog geo stream pubsub admin fast slow
    blocking dangerous connection transaction scripting`,
} as const;

const hasReleasedOrder = (report: string): report is keyof typeof RELEASED_ORDER => report in RELEASED_ORDER;

/** The names of a report's fields, in the order in which the dialect gives them. */
export function orderedNames<Name extends string>(dialect: Dialect, report: string, names: readonly Name[]): Name[] {
  if (dialect.traits.insertsNewFields || !hasReleasedOrder(report)) return [...names];
  const released = RELEASED_ORDER[report].split(/\s+/);
  const placeOf = (name: string): number => (released.includes(name) ? released.indexOf(name) : released.length);
  return [...names].sort((a, b) => placeOf(a) - placeOf(b));
}

export const orderedFields = <Value>(
  dialect: Dialect,
  report: string,
  fields: Readonly<Record<string, Value>>,
): Record<string, Value> =>
  Object.fromEntries(orderedNames(dialect, report, Object.keys(fields)).map((name) => [name, fields[name]]));
