import { orderedFields } from '../../engine/dialects/released-order.ts';
import type { Engine } from '../../engine/engine.ts';
import { excessOf, MemoryGauge, type MemoryReading, percentOf } from '../../engine/memory-gauge.ts';
import { asDouble, type Structure } from '../shared/structured-reply.ts';

type Fields = Record<string, Structure>;

/** A reply is always a copy, so no client's output shares its memory with a stored value. */
const sharingFields = ({ dialect }: Engine, { clientBuffers }: MemoryReading): Fields =>
  dialect.has('8.8.0') ? { 'clients.normal.shared': 0, 'clients.normal.unshared': clientBuffers } : {};

/** Each feature reports its memory to INFO, so taking the figures from there keeps the two commands in agreement. */
function featureFields(engine: Engine, reading: MemoryReading): Fields {
  const memory = engine.info.read('Memory');
  const figure = (name: string): number => Number(memory[name]);
  return {
    'replication.backlog': figure('mem_replication_backlog'),
    'replica.fullsync.buffer': figure('mem_replica_full_sync_buffer'),
    'clients.slaves': figure('mem_clients_slaves'),
    'clients.normal': figure('mem_clients_normal'),
    ...sharingFields(engine, reading),
    'cluster.links': figure('mem_cluster_links'),
    'aof.buffer': figure('mem_aof_buffer'),
    'lua.caches': figure('used_memory_scripts_eval'),
    'functions.caches': figure('used_memory_functions'),
    'script.VMs': figure('used_memory_vm_total'),
  };
}

function databaseFields({ keyspace: { databases, state } }: Engine): Fields {
  const fields: Fields = {};
  for (const { number, keys } of databases.filter(({ size }) => size > 0)) {
    const { index, deadlines } = state.storage.overheadOf(keys.table);
    fields[`db.${number}`] = { 'overhead.hashtable.main': index, 'overhead.hashtable.expires': deadlines };
  }
  fields['overhead.db.hashtable.lut'] = databases.reduce((sum, { keys }) => sum + keys.table.index.bytes, 0);
  // An index grows within one command, so it is never seen halfway.
  fields['overhead.db.hashtable.rehashing'] = 0;
  return fields;
}

function excessFields(ratioName: string, bytesName: string, whole: number, part: number): Fields {
  const { ratio, bytes } = excessOf(whole, part);
  return { [ratioName]: asDouble(ratio), [bytesName]: bytes };
}

const allocatorFields = ({ used, active, held, resident }: MemoryReading): Fields => ({
  'allocator.allocated': used,
  'allocator.active': active,
  'allocator.resident': held,
  'allocator.muzzy': 0,
  ...excessFields('allocator-fragmentation.ratio', 'allocator-fragmentation.bytes', active, used),
  ...excessFields('allocator-rss.ratio', 'allocator-rss.bytes', held, active),
  ...excessFields('rss-overhead.ratio', 'rss-overhead.bytes', resident, held),
  ...excessFields('fragmentation', 'fragmentation.bytes', resident, used),
});

/** The reply of MEMORY STATS. Programs read it by position, so the fields stand here in Redis's order. */
export function memoryStats(engine: Engine): Record<string, Structure> {
  const reading = engine.service(MemoryGauge).read();
  const { used, peak, dataset } = reading;
  const { keys } = engine.keyspace;
  return orderedFields(engine.dialect, 'MEMORY STATS', {
    'peak.allocated': peak,
    'total.allocated': used,
    'startup.allocated': 0,
    ...featureFields(engine, reading),
    ...databaseFields(engine),
    'overhead.total': used - dataset,
    'db.dict.rehashing.count': 0,
    'keys.count': keys,
    'keys.bytes-per-key': keys === 0 ? 0 : Math.floor(used / keys),
    'dataset.bytes': dataset,
    'dataset.percentage': asDouble(percentOf(dataset, used)),
    'peak.percentage': asDouble(percentOf(used, peak)),
    ...allocatorFields(reading),
  });
}
