import type { EncodingLimits } from '../store/collection.ts';
import type { LimitSettings } from '../store/limits.ts';
import type { Call } from './call.ts';
import type { ConfigValues } from './config/config.ts';
import type { Engine } from './engine.ts';

export const encodingLimitsOf = (values: ConfigValues): EncodingLimits => ({
  hashMaxListpackEntries: Number(values['hash-max-listpack-entries']),
  hashMaxListpackValue: Number(values['hash-max-listpack-value']),
  listMaxListpackSize: values['list-max-listpack-size'],
  setMaxIntsetEntries: Number(values['set-max-intset-entries']),
  setMaxListpackEntries: Number(values['set-max-listpack-entries']),
  setMaxListpackValue: Number(values['set-max-listpack-value']),
  zsetMaxListpackEntries: Number(values['zset-max-listpack-entries']),
  zsetMaxListpackValue: Number(values['zset-max-listpack-value']),
  streamNodeMaxBytes: Number(values['stream-node-max-bytes']),
  streamNodeMaxEntries: Number(values['stream-node-max-entries']),
});

const limitSettingsOf = (values: ConfigValues): LimitSettings => ({
  maxMemory: Number(values.maxmemory),
  maxKeys: values['max-keys'],
  capacityBytes: values['capacity-mb'] * 2 ** 20,
  policy: values['maxmemory-policy'],
  lfuDecayMs: values['lfu-decay-time'] * 60_000,
});

/** Eviction follows every unit, so memory is over the limit here only if the policy had nothing left to evict. */
function memoryGate({ engine, command, client }: Call): undefined {
  if (!engine.keyspace.limits.exceeded) return;
  const { transaction } = client;
  const needsMemory =
    command.has('denyoom') ||
    (command.name === 'exec' && transaction?.queued.commands.some((queued) => queued.needsMemory)) ||
    (transaction !== undefined && !['exec', 'discard', 'quit', 'reset'].includes(command.name));
  const refusal = needsMemory ? engine.keyspace.limits.refusal : undefined;
  if (refusal) throw refusal;
}

/** Passes the configuration on to the store. */
export function applyStoreSettings({ config, keyspace, gates }: Engine): void {
  Object.assign(keyspace.options.context.limits, encodingLimitsOf(config.values));
  keyspace.setLimits(limitSettingsOf(config.values));
  gates.set('memory', config.values.maxmemory > 0 || config.values['capacity-mb'] > 0 ? memoryGate : undefined);
}
