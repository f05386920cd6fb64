import { bytesOfText } from '../engine/config/encoding.ts';
import { OWN_NAME } from '../engine/dialects/valkey-features.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { Pause } from '../engine/pause.ts';

const PAUSE_REASONS = { client: 'client_pause', failover: 'failover_in_progress', shutdown: 'shutdown_in_progress' };

function pauseFields(engine: Engine): InfoFields {
  const pause = engine.service(Pause).longest;
  return {
    paused_reason: pause ? PAUSE_REASONS[pause.purpose] : 'none',
    paused_actions: pause?.scope ?? 'none',
    paused_timeout_milliseconds: pause ? Math.max(0, pause.until - engine.keyspace.state.now) : 0,
  };
}

/** The fields of INFO that only Valkey has. */
export function installValkeyInfo(engine: Engine): void {
  const { config, dialect, info } = engine;
  if (!dialect.has(OWN_NAME)) return;
  info.add('Server', () => ({
    server_name: dialect.product,
    valkey_version: dialect.version,
    valkey_release_stage: 'ga',
    availability_zone: bytesOfText(config.values['availability-zone']),
  }));
  info.add('Clients', () => pauseFields(engine));
  info.add('Stats', () => ({ expired_fields: engine.keyspace.state.stats.expiredMembers }));
}
