import { ensure, FormatError } from './format.ts';

// Redis and Valkey share RDB up to version 11. Redis went on to 12, 13 and 14. Valkey 9 jumped to 80, with a magic of its
// own, and gave type bytes that Redis had used other meanings. Neither reads what the other has added.

/** One version of RDB. */
export interface RdbFormat {
  readonly magic: 'REDIS' | 'VALKEY';
  /** The number in a file's header, and in a DUMP payload's footer. */
  readonly version: number;
  /** The latest of Redis's versions whose forms it has. Writers choose a form by this. */
  readonly redisVersion: number;
}

/** Redis's versions, named after what each brought. */
export const RdbVersion = {
  /** Redis 7.2's, which every later Redis and Valkey reads. */
  common: 11,
  fieldDeadlines: 12,
  idempotentStreams: 13,
  arrays: 14,
  latest: 14,
} as const;

export const redisFormat = (version: number): RdbFormat => ({ magic: 'REDIS', version, redisVersion: version });
export const VALKEY_FORMAT: RdbFormat = { magic: 'VALKEY', version: 80, redisVersion: RdbVersion.common };

/** Whether a format can hold a value that needs that version of Redis's. Valkey has a form for fields with deadlines. */
export const canHold = ({ magic, redisVersion }: RdbFormat, needed: number): boolean =>
  needed <= redisVersion || (magic === 'VALKEY' && needed === RdbVersion.fieldDeadlines);

export const HEADER_BYTES = 9;

export const headerOf = ({ magic, version }: RdbFormat): string =>
  magic + String(version).padStart(HEADER_BYTES - magic.length, '0');

export function formatOfHeader(header: string): RdbFormat {
  const [, magic, digits] = /^(REDIS|VALKEY)(\d+)$/.exec(header) ?? [];
  const version = Number(digits);
  ensure(version > 0, 'it is not an RDB file');
  const format = formatOfVersion(version);
  if (format?.magic === magic) return format;
  const known = `RDB ${RdbVersion.latest} (Redis 8.8) and ${VALKEY_FORMAT.version} (Valkey 9.1)`;
  throw new FormatError(`its format is RDB ${version}, and Respite reads up to ${known}`);
}

/** A payload has no magic, so its number alone tells the format. Undefined if we can't read it. */
export function formatOfVersion(version: number): RdbFormat | undefined {
  if (version === VALKEY_FORMAT.version) return VALKEY_FORMAT;
  return version <= RdbVersion.latest ? redisFormat(version) : undefined;
}
