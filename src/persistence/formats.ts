import { RespiteError } from '../base/errors.ts';
import type { Release } from '../engine/dialects/releases.ts';
import type { Engine } from '../engine/engine.ts';
import { canHold, type RdbFormat, RdbVersion, redisFormat, VALKEY_FORMAT } from '../rdb/versions.ts';

// Which version of RDB is written. A server refuses a version newer than its own, whatever the file holds, so the oldest
// one that holds the data reaches the most servers. Every version is read, in every mode.

const COMMON_FORMAT = redisFormat(RdbVersion.common);
const FIRST_VALKEY_WITH_OWN_FORMAT = 9;

const FORMAT_OF_RELEASE: Readonly<Record<Release, RdbFormat>> = {
  'redis-7.2': COMMON_FORMAT,
  'redis-7.4': redisFormat(12),
  'redis-8.0': redisFormat(12),
  'redis-8.8': redisFormat(14),
  'valkey-8.1': COMMON_FORMAT,
  'valkey-9.1': VALKEY_FORMAT,
};

const versionNeededByKeys = ({ keyspace }: Engine): number => keyspace.state.storage.rdbNeeds.latest;

/** The format for values that need that version: the emulated release's, or else the oldest that holds them. */
export function formatFor({ config }: Engine, needed = 0): RdbFormat {
  const { emulate } = config.values;
  return emulate === 'none' ? redisFormat(Math.max(needed, RdbVersion.common)) : FORMAT_OF_RELEASE[emulate];
}

export const formatForFile = (engine: Engine): RdbFormat => formatFor(engine, versionNeededByKeys(engine));

/**
 * Valkey says which version it is, and Redis does not. A replica comes back every second, so one that can't be served
 * is refused here, before a snapshot has cost anything.
 */
export function formatForReplica(engine: Engine, valkeyMajor: number | undefined): RdbFormat {
  const needed = versionNeededByKeys(engine);
  if (needed <= RdbVersion.common) return COMMON_FORMAT;
  const valkeyFormat = (valkeyMajor ?? 0) >= FIRST_VALKEY_WITH_OWN_FORMAT ? VALKEY_FORMAT : COMMON_FORMAT;
  const format = valkeyMajor === undefined ? formatFor(engine, needed) : valkeyFormat;
  if (canHold(format, needed)) return format;
  const reader = valkeyMajor === undefined ? engine.config.values.emulate : `Valkey ${valkeyMajor}`;
  throw new RespiteError(`the data needs RDB ${needed}, which ${reader} cannot read`);
}
