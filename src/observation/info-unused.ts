import type { Engine } from '../engine/engine.ts';
import type { InfoFields, InfoSection } from '../engine/info.ts';

/**
 * Figures for what Respite never does: forking, `activedefrag`, I/O threads, a cluster bus, and a second channel in a
 * full sync. Each is truly 0, as in a Redis that has not done it either, and dashboards expect to find them.
 */
const ALWAYS_ZERO: readonly (readonly [InfoSection, readonly string[]])[] = [
  ['Memory', ['mem_replica_full_sync_buffer', 'mem_cluster_links', 'mem_overhead_db_hashtable_rehashing']],
  ['Memory', ['active_defrag_running']],
  ['Persistence', ['current_cow_peak', 'current_cow_size', 'current_cow_size_age', 'rdb_last_cow_size']],
  ['Persistence', ['aof_last_cow_size', 'module_fork_in_progress', 'module_fork_last_cow_size']],
  ['Stats', ['latest_fork_usec', 'total_forks', 'io_threaded_reads_processed', 'io_threaded_writes_processed']],
  ['Stats', ['active_defrag_hits', 'active_defrag_misses', 'active_defrag_key_hits', 'active_defrag_key_misses']],
  ['Stats', ['total_active_defrag_time', 'current_active_defrag_time']],
];

export function installUnusedInfo({ info }: Engine): void {
  for (const [section, names] of ALWAYS_ZERO) {
    info.add(section, () => Object.fromEntries(names.map((name) => [name, 0])));
  }
  info.add('CPU', (): InfoFields => ({ used_cpu_sys_children: '0.000000', used_cpu_user_children: '0.000000' }));
}
