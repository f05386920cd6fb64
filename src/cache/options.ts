import { ConfigurationError } from '../base/errors.ts';
import { A_FUNCTION, checkOption, integerUpTo, oneOf, type Rule, type Rules } from '../base/options.ts';

const POLICIES = ['lru', 'lfu', 'fifo', 'ttl'] as const;

/**
 * Which key goes when a limit is reached: the least recently used, the least often used, the first added, or the one
 * with the nearest deadline (and the first added once none has a deadline). An expired key always goes first.
 */
export type CachePolicy = (typeof POLICIES)[number];

/** Why a value left the cache. */
export type RemovalReason = 'evicted' | 'expired' | 'deleted' | 'replaced' | 'cleared';

export interface CacheOptions<Value> {
  /** The most keys. At most 8,000,000, which is also the default. */
  maxKeys?: number;
  /** The most bytes, counted as the UTF-8 length of each key plus the size of its value. */
  maxBytes?: number;
  /** The size of a value for `maxBytes`. Strings and binary data are counted without it. */
  sizeOf?: (value: Value, key: string) => number;
  /** `lru` by default. */
  policy?: CachePolicy;
  /** The lifetime of a key that is set without `ttlMs`. By default it stays until it is evicted. */
  defaultTtlMs?: number;
  /** Called after a value has left the cache. It may use the cache. */
  onRemove?: (key: string, value: Value, reason: RemovalReason) => void;
  /** The time in milliseconds, for tests. `Date.now` by default. */
  now?: () => number;
}

/** A Map has room for 2^24 entries at most, and reuses that of deleted keys only while under half are live. */
export const MOST_KEYS = 8_000_000;

export interface CacheSetOptions {
  /** The key's lifetime in milliseconds, in place of `defaultTtlMs`. `Infinity` gives it none. */
  ttlMs?: number;
}

const A_LIFETIME: Rule = {
  expected: 'a positive number of milliseconds, or Infinity',
  holds: (value) => typeof value === 'number' && value > 0,
};

export const CACHE_RULES: Rules<CacheOptions<unknown>> = {
  maxKeys: integerUpTo(MOST_KEYS),
  maxBytes: integerUpTo(Number.MAX_SAFE_INTEGER),
  sizeOf: A_FUNCTION,
  policy: oneOf(POLICIES),
  defaultTtlMs: A_LIFETIME,
  onRemove: A_FUNCTION,
  now: A_FUNCTION,
};

export function ttlOf(options: CacheSetOptions | undefined): number | undefined {
  if (typeof options === 'number') throw new ConfigurationError(`ttlMs must be given as { ttlMs: ${options} }`);
  if (options?.ttlMs !== undefined) checkOption('ttlMs', options.ttlMs, A_LIFETIME);
  return options?.ttlMs;
}
