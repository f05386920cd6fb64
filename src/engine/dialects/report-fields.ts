import type { Dialect, Since } from './dialect.ts';

/** The fields of INFO, MEMORY STATS and CLIENT LIST, and the sections of INFO, that not every release has. */
const FIELDS_SINCE: readonly (readonly [since: Since, names: string])[] = [
  [
    { redis: '7.4.0', valkey: '8.0.0' },
    `allocator.muzzy allocator_muzzy client_output_buffer_limit_disconnections client_query_buffer_limit_disconnections
    db.dict.rehashing.count evicted_scripts mem_overhead_db_hashtable_rehashing overhead.db.hashtable.lut
    overhead.db.hashtable.rehashing pubsub_clients total_watched_keys watch watching_clients`,
  ],
  ['7.4.0', 'expired_subkeys'],
  ['8.0.0', 'Keysizes Threads io-thread mem_replica_full_sync_buffer replica.fullsync.buffer script.VMs'],
  // These came between Redis 8.0 and 8.8, where no release can be emulated.
  [
    '8.8.0',
    `active_clients avg_pipeline_length avg_pipeline_length_cnt avg_pipeline_length_sum clients.normal.shared
    clients.normal.unshared eventloop_cycles_with_clients_processing expired_keys_active expired_subkeys_active
    mem_clients_normal_shared mem_clients_normal_unshared mem_cluster_slot_migration_input_buffer
    mem_cluster_slot_migration_input_buffer_peak mem_cluster_slot_migration_output_buffer rdb_saves_consecutive_failures
    slowlog_commands_count slowlog_commands_time_ms_max slowlog_commands_time_ms_sum total_client_processing_events
    used_memory_peak_time`,
  ],
  [{ redis: '8.8.0', valkey: '8.1.0' }, 'io_threaded_total_prefetch_batches io_threaded_total_prefetch_entries'],
  [{ redis: '8.8.0', valkey: '9.1.0' }, 'acl_access_denied_tls_cert'],
  [{ valkey: '8.1.0' }, 'capa'],
  [{ valkey: '9.1.0' }, 'acl_access_denied_db expired_fields'],
];

/** Which fields of the server's reports a release has. It is a service, so that a start pays nothing for it. */
export class ReportFields {
  private readonly absent: ReadonlySet<string>;

  constructor({ dialect }: { readonly dialect: Dialect }) {
    this.absent = new Set(FIELDS_SINCE.flatMap(([since, names]) => (dialect.has(since) ? [] : names.split(/\s+/))));
  }

  has(name: string): boolean {
    return !this.absent.has(name);
  }

  keep<Value>(fields: Readonly<Record<string, Value>>): Record<string, Value> {
    return Object.fromEntries(Object.entries(fields).filter(([name]) => this.has(name)));
  }
}
