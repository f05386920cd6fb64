import os from 'node:os';
import type { Engine } from '../../engine/engine.ts';
import type { InfoFields } from '../../engine/info.ts';
import { humanBytes, MemoryGauge, percentOf } from '../../engine/memory-gauge.ts';

const size = (name: string, bytes: number | bigint): InfoFields => ({
  [name]: bytes,
  [`${name}_human`]: humanBytes(Number(bytes)),
});

export function installMemoryInfo(engine: Engine): void {
  const gauge = engine.service(MemoryGauge);
  engine.info.add('Memory', () => {
    const { used, peak, dataset, resident, clientBuffers, replicaBuffers } = gauge.read();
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
      // Buffers are no part of `used_memory`, so none of it is exempt from eviction.
      mem_not_counted_for_evict: 0,
      mem_clients_slaves: replicaBuffers,
      mem_clients_normal: clientBuffers,
      mem_allocator: 'respite',
      // There is no background thread to free values: a command drops them itself.
      lazyfree_pending_objects: 0,
      lazyfreed_objects: 0,
    };
  });
}
