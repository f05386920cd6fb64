import { inspect } from 'node:util';
import { ConfigurationError } from '../base/errors.ts';

const POLICIES = ['lru', 'lfu', 'fifo', 'ttl'] as const;

/**
 * Which key goes when a limit is reached: the least recently used, the least often used, the first added, or the one
 * with the nearest deadline (and the first added once none has a deadline). An expired key always goes first.
 */
export type CachePolicy = (typeof POLICIES)[number];

/** Why a value left the cache. */
export type RemovalReason = 'evicted' | 'expired' | 'deleted' | 'replaced' | 'cleared';

export interface CacheOptions<Value> {
  /** The most keys. At most 16,000,000, which is also the default. */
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

/** A Map ends at 2^24 entries. */
export const MOST_KEYS = 16_000_000;

interface Rule {
  readonly expected: string;
  holds(value: unknown): boolean;
}

const integerUpTo = (max: number): Rule => ({
  expected: `an integer from 1 to ${max}`,
  holds: (value) => typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max,
});
const A_FUNCTION: Rule = { expected: 'a function', holds: (value) => typeof value === 'function' };
const A_LIFETIME: Rule = {
  expected: 'a positive number of milliseconds, or Infinity',
  holds: (value) => typeof value === 'number' && value > 0,
};

const RULES: Readonly<Record<keyof CacheOptions<unknown>, Rule>> = {
  maxKeys: integerUpTo(MOST_KEYS),
  maxBytes: integerUpTo(Number.MAX_SAFE_INTEGER),
  sizeOf: A_FUNCTION,
  policy: { expected: `one of ${POLICIES.join(', ')}`, holds: (value) => POLICIES.some((policy) => policy === value) },
  defaultTtlMs: A_LIFETIME,
  onRemove: A_FUNCTION,
  now: A_FUNCTION,
};

function check(name: string, value: unknown, { holds, expected }: Rule): void {
  if (!holds(value)) throw new ConfigurationError(`${name} must be ${expected}, not ${inspect(value)}`);
}

export function checkOptions(options: object): void {
  check('options', options, { expected: 'an object', holds: (value) => typeof value === 'object' && value !== null });
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new ConfigurationError(`unknown option ${name}: the options are ${Object.keys(RULES).join(', ')}`);
    }
    if (value !== undefined) check(name, value, RULES[name as keyof typeof RULES]);
  }
}

export const checkTtl = (ttlMs: number): void => check('ttlMs', ttlMs, A_LIFETIME);
