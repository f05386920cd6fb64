import os from 'node:os';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { excessOf, humanBytes, MemoryGauge, type MemoryReading, percentOf } from '../engine/memory-gauge.ts';

const size = (name: string, bytes: number | bigint): InfoFields => ({
  [name]: bytes,
  [`${name}_human`]: humanBytes(Number(bytes)),
});

function excess(name: string, whole: number, part: number): InfoFields {
  const { ratio, bytes } = excessOf(whole, part);
  return { [`${name}_ratio`]: ratio.toFixed(2), [`${name}_bytes`]: bytes };
}

/** The allocator is the store's own. What Node takes shows as the overhead of the RSS. */
const allocatorFields = ({ used, active, held, resident }: MemoryReading): InfoFields => ({
  allocator_allocated: used,
  allocator_active: active,
  allocator_resident: held,
  // The store frees a page outright or keeps it, and has no state in between.
  allocator_muzzy: 0,
  ...excess('allocator_frag', active, used),
  ...excess('allocator_rss', held, active),
  ...excess('rss_overhead', resident, held),
  ...excess('mem_fragmentation', resident, used),
});

export function installMemoryInfo(engine: Engine): void {
  const gauge = engine.service(MemoryGauge);
  gauge.install();
  engine.info.add('Memory', () => {
    const reading = gauge.read();
    const { used, peak, dataset, resident, clientBuffers, replicaBuffers } = reading;
    return {
      ...size('used_memory', used),
      ...size('used_memory_rss', resident),
      ...size('used_memory_peak', peak),
      used_memory_peak_perc: `${percentOf(used, peak).toFixed(2)}%`,
      used_memory_overhead: used - dataset,
      used_memory_startup: 0,
      used_memory_dataset: dataset,
      used_memory_dataset_perc: `${percentOf(dataset, used).toFixed(2)}%`,
      ...size('total_system_memory', os.totalmem()),
      ...size('maxmemory', engine.config.values.maxmemory),
      maxmemory_policy: engine.config.values['maxmemory-policy'],
      ...allocatorFields(reading),
      // Buffers are no part of `used_memory`, so none of it is exempt from eviction.
      mem_not_counted_for_evict: 0,
      mem_clients_slaves: replicaBuffers,
      mem_clients_normal: clientBuffers,
      mem_aof_buffer: engine.info.read('Persistence').aof_buffer_length ?? 0,
      mem_allocator: 'respite',
      // There is no background thread to free values: a command drops them itself.
      lazyfree_pending_objects: 0,
      lazyfreed_objects: 0,
    };
  });
}
