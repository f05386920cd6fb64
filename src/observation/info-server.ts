import os from 'node:os';
import { monotonicMs } from '../base/timers.ts';
import { RESPITE_VERSION } from '../base/version.ts';
import type { ConfigValues } from '../engine/config/config.ts';
import { bytesOfText } from '../engine/config/encoding.ts';
import { OWN_NAME } from '../engine/dialects/valkey-features.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { keysizeFields } from './info-keysizes.ts';

const ID_DIGITS = 40;
const SECONDS_A_DAY = 86_400;
/** The range of Redis's LRU clock, which DEBUG OBJECT shows too. */
export const LRU_CLOCK_SECONDS = 2 ** 24;

/** Redis numbers the listeners by their kind. */
function listenerFields({ port, bind, unixsocket, 'tls-port': tlsPort }: ConfigValues): InfoFields {
  const addresses = bind.map((address) => `bind=${address},`).join('');
  return {
    ...(port > 0 && { listener0: `name=tcp,${addresses}port=${port}` }),
    ...(unixsocket !== '' && { listener1: `name=unix,bind=${bytesOfText(unixsocket)}` }),
    ...(tlsPort > 0 && { listener2: `name=tls,${addresses}port=${tlsPort}` }),
  };
}

function serverFields({ config, dialect, keyspace, info }: Engine, runId: string, startedAt: number): InfoFields {
  const { values, file = '' } = config;
  const uptime = Math.floor((monotonicMs() - startedAt) / 1000);
  const isValkey = dialect.has(OWN_NAME) && !values['extended-redis-compatibility'];
  return {
    redis_version: dialect.redisVersion,
    respite_version: RESPITE_VERSION,
    node_version: process.versions.node,
    [isValkey ? 'server_mode' : 'redis_mode']: info.read('Cluster').cluster_enabled ? 'cluster' : 'standalone',
    os: `${os.type()} ${os.release()} ${os.machine()}`,
    arch_bits: /64|s390x/.test(process.arch) ? 64 : 32,
    multiplexing_api: 'libuv',
    process_id: process.pid,
    process_supervised: 'no',
    run_id: runId,
    tcp_port: values.port,
    server_time_usec: keyspace.state.now * 1000,
    uptime_in_seconds: uptime,
    uptime_in_days: Math.floor(uptime / SECONDS_A_DAY),
    hz: values.hz,
    configured_hz: values.hz,
    lru_clock: Math.floor(keyspace.state.now / 1000) % LRU_CLOCK_SECONDS,
    executable: bytesOfText(process.argv[1] ?? process.execPath),
    config_file: bytesOfText(file),
    io_threads_active: 0,
    ...listenerFields(values),
  };
}

function cpuFields(): InfoFields {
  const { system, user } = process.cpuUsage();
  return { used_cpu_sys: (system / 1e6).toFixed(6), used_cpu_user: (user / 1e6).toFixed(6) };
}

function keyspaceFields({ dialect, keyspace }: Engine): InfoFields {
  const { fieldTtlCountName } = dialect.traits;
  const fields: InfoFields = {};
  for (const { number, size, expiring, averageTtl, withExpiringMembers } of keyspace.databases) {
    if (size === 0) continue;
    const expiry = `expires=${expiring},avg_ttl=${BigInt(averageTtl)}`;
    const ofFields = fieldTtlCountName ? `,${fieldTtlCountName}=${withExpiringMembers}` : '';
    fields[`db${number}`] = `keys=${size},${expiry}${ofFields}`;
  }
  return fields;
}

/** What the server is and holds. Cluster mode replaces the fields that it changes. */
export function installServerInfo(engine: Engine): void {
  const { info, random } = engine;
  const startedAt = monotonicMs();
  const runId = random.hex(ID_DIGITS);
  info.add('Server', () => serverFields(engine, runId, startedAt));
  info.add('CPU', cpuFields);
  info.add('Cluster', () => ({ cluster_enabled: 0 }));
  info.add('Keyspace', () => keyspaceFields(engine));
  info.add('Keysizes', () => keysizeFields(engine));
}
