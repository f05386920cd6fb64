import type { Engine } from '../engine/engine.ts';
import type { InfoFields, InfoSection } from '../engine/info.ts';
import { MemoryGauge } from '../engine/memory-gauge.ts';
import { HotKeys } from './hot-keys.ts';

/** For how long a client counts as active after it has sent something. */
const ACTIVE_MS = 512;

const clientFields = ({ clients, keyspace }: Engine): InfoFields => ({
  active_clients: [...clients.values()].filter(({ activeAt }) => keyspace.state.now - activeAt < ACTIVE_MS).length,
});

function memoryFields(engine: Engine): InfoFields {
  const { peakAt, clientBuffers } = engine.service(MemoryGauge).read();
  return {
    used_memory_peak_time: Math.floor(peakAt / 1000),
    // A reply is always a copy, so no client's output shares its memory with a stored value.
    mem_clients_normal_shared: 0,
    mem_clients_normal_unshared: clientBuffers,
    // The nodes of a local cluster hand slots over without a connection.
    mem_cluster_slot_migration_output_buffer: 0,
    mem_cluster_slot_migration_input_buffer: 0,
    mem_cluster_slot_migration_input_buffer_peak: 0,
  };
}

const statsFields = ({ stats, keyspace }: Engine): InfoFields => ({
  expired_subkeys_active: keyspace.state.stats.activelyExpiredMembers,
  expired_keys_active: keyspace.state.stats.activelyExpiredKeys,
  total_client_processing_events: stats.inputPasses,
  avg_pipeline_length_sum: stats.pipelinedRequests,
  avg_pipeline_length_cnt: stats.pipelines,
  avg_pipeline_length: (stats.pipelinedRequests / (stats.pipelines || 1)).toFixed(2),
  slowlog_commands_count: stats.slow.count,
  slowlog_commands_time_ms_max: stats.slow.longestMs.toFixed(2),
  slowlog_commands_time_ms_sum: stats.slow.sumMs.toFixed(2),
  // There are no I/O threads, and no client logs in by its certificate.
  io_threaded_total_prefetch_batches: 0,
  io_threaded_total_prefetch_entries: 0,
  acl_access_denied_tls_cert: 0,
});

const SOURCES: readonly (readonly [InfoSection, (engine: Engine) => InfoFields])[] = [
  ['Clients', clientFields],
  ['Memory', memoryFields],
  ['Stats', statsFields],
  ['Hotkeys', (engine) => engine.service(HotKeys).infoFields()],
];

/** The fields that Redis has added since 8.0. They come last in their sections, so that no older field moves. */
export function installRecentInfo(engine: Engine): void {
  if (!engine.dialect.has('8.8.0')) return;
  for (const [section, read] of SOURCES) engine.info.add(section, () => read(engine));
}
