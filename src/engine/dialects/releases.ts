import { SUBSCRIBING_AT_MAXMEMORY } from './command-changes.ts';
import { Dialect, type ReleaseTable } from './dialect.ts';
import { redis72 } from './redis-7.2.ts';
import { redis74 } from './redis-7.4.ts';
import { redis80 } from './redis-8.0.ts';
import { valkey81 } from './valkey-8.1.ts';
import { valkey91 } from './valkey-9.1.ts';

/** The specification. Every other table says how a release differs from this one. */
const redis88: ReleaseTable = { product: 'redis', version: '8.8.0' };

/** What `emulate` can name. */
const RELEASES = {
  'redis-7.2': redis72,
  'redis-7.4': redis74,
  'redis-8.0': redis80,
  'redis-8.8': redis88,
  'valkey-8.1': valkey81,
  'valkey-9.1': valkey91,
};
export type Release = keyof typeof RELEASES;
export const RELEASE_NAMES = Object.keys(RELEASES) as readonly Release[];

/** Without `emulate`: Redis 8.8, except where that would break a program written against an earlier Respite. */
export const DEFAULT_RELEASE: ReleaseTable = {
  ...redis88,
  traits: { insertsNewFields: false, sortReadsNumbersAs: 'argument-or-range' },
  commands: [SUBSCRIBING_AT_MAXMEMORY],
};

export const dialectOf = (release: Release | 'none'): Dialect =>
  new Dialect(release === 'none' ? DEFAULT_RELEASE : RELEASES[release]);
