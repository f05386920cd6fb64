import type { Engine } from '../engine/engine.ts';
import { type RdbFormat, RdbVersion, redisFormat, VALKEY_FORMAT } from '../rdb/versions.ts';

const FORMAT_OF_RELEASE = {
  none: undefined,
  'redis-7.2': redisFormat(11),
  'redis-7.4': redisFormat(12),
  'redis-8.0': redisFormat(12),
  'redis-8.8': redisFormat(14),
  'valkey-8.1': redisFormat(11),
  'valkey-9.1': VALKEY_FORMAT,
};

/** The format to write values in that need that version: the emulated release's, or else the oldest that holds them. */
export function formatFor(engine: Engine, needed = 0): RdbFormat {
  return FORMAT_OF_RELEASE[engine.config.values.emulate] ?? redisFormat(Math.max(needed, RdbVersion.common));
}
