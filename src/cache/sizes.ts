import { inspect, types } from 'node:util';
import { ConfigurationError, RespiteError } from '../base/errors.ts';
import type { CacheOptions } from './options.ts';

/** One key and value are larger than the cache's `maxBytes`. The cache is unchanged. */
export class ValueTooLargeError extends RespiteError {
  override name = 'ValueTooLargeError';
}

function sizeOfValue<Value>(key: string, value: Value, sizeOf: CacheOptions<Value>['sizeOf']): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return value.byteLength;
  if (!sizeOf)
    throw new ConfigurationError(`sizeOf is needed to count a value of type ${typeof value} toward maxBytes`);
  const size = sizeOf(value, key);
  if (Number.isFinite(size) && size >= 0) return Math.ceil(size);
  throw new ConfigurationError(`sizeOf must return a number of bytes, not ${inspect(size)}`);
}

/** What a key and its value count toward `maxBytes`. */
export function measure<Value>(
  key: string,
  value: Value,
  maxBytes: number,
  sizeOf: CacheOptions<Value>['sizeOf'],
): number {
  const bytes = Buffer.byteLength(key) + sizeOfValue(key, value, sizeOf);
  if (bytes > maxBytes)
    throw new ValueTooLargeError(`the key and value take ${bytes} bytes, and maxBytes is ${maxBytes}`);
  return bytes;
}
