import type { Keyspace } from '../store/keyspace.ts';
import type { LimitSettings } from '../store/limits.ts';
import type { TypeRegistry } from '../types/type-registry.ts';
import type { Call } from './call.ts';
import { type Config, type ConfigValues, SettingError } from './config/config.ts';
import { type Gates, runsAny } from './gates.ts';

/** The values of the parameters that the types name. */
export function typeLimitsOf(types: TypeRegistry, values: ConfigValues): Record<string, number> {
  const names = types.all.flatMap(({ parameters = [], ownParameters = {} }) => [
    ...parameters,
    ...Object.keys(ownParameters),
  ]);
  const unknown = names.find((name) => !(name in values));
  if (unknown) throw new Error(`a value type names the unknown parameter ${unknown}`);
  return Object.fromEntries(names.map((name) => [name, Number(values[name as keyof ConfigValues])]));
}

/** Where two parameters conflict, the error names one that has `changed`. */
function checkTypeLimits(types: TypeRegistry, limits: Record<string, number>, changed: readonly string[]): void {
  const own = new Map(types.all.flatMap(({ ownParameters = {} }) => Object.entries(ownParameters)));
  for (const name of [...changed, ...own.keys()]) {
    const fault = own.get(name)?.fault?.(limits);
    if (fault) throw new SettingError(name, fault);
  }
}

const limitSettingsOf = (values: ConfigValues): LimitSettings => ({
  maxMemory: Number(values.maxmemory),
  maxKeys: values['max-keys'],
  capacityBytes: values['capacity-mb'] * 2 ** 20,
  policy: values['maxmemory-policy'],
  lfuDecayMs: values['lfu-decay-time'] * 60_000,
});

/** The ways out of a transaction. Any other command would be queued, which takes memory. */
const ENDS_TRANSACTION = ['exec', 'discard', 'quit', 'reset'];

/** Eviction follows every unit, so memory is over the limit here only if the policy had nothing left to evict. */
function memoryGate(call: Call): undefined {
  const { limits } = call.engine.keyspace.state;
  if (!limits.exceeded) return;
  const queues = call.client.transaction !== undefined && !ENDS_TRANSACTION.includes(call.command.name);
  const refusal = queues || runsAny(call, (command) => command.needsMemory) ? limits.refusal : undefined;
  if (refusal) throw refusal;
}

/** What the settings need of the engine. */
interface Parts {
  readonly config: Config;
  readonly types: TypeRegistry;
  readonly keyspace: Keyspace;
  readonly gates: Gates;
}

/** Passes the configuration on to the store. */
export function applyStoreSettings({ config, keyspace, gates, types }: Parts, changed: readonly string[]): void {
  const limits = typeLimitsOf(types, config.values);
  checkTypeLimits(types, limits, changed);
  Object.assign(keyspace.state.options.context.limits, limits);
  keyspace.setLimits(limitSettingsOf(config.values));
  gates.set('memory', config.values.maxmemory > 0 || config.values['capacity-mb'] > 0 ? memoryGate : undefined);
}
