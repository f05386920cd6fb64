import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Case, Step } from './cases.ts';

/** A recorded reply that Respite does not give. docs/releases.md has this list, written by scripts/release-tables.ts. */
export interface KnownDifference {
  readonly releases: readonly Release[];
  /** The lines of the steps, as their cases have them. */
  readonly steps?: readonly string[];
  /** The names of cases in which one difference leads to others. */
  readonly cases?: readonly string[];
  readonly theirs: string;
  readonly ours: string;
}

export const KNOWN_DIFFERENCES: readonly KnownDifference[] = [
  {
    releases: ['redis-7.2', 'redis-7.4', 'valkey-8.1', 'valkey-9.1'],
    steps: ['ACL DRYRUN u GEORADIUS a 0 0 1 km STORE b STORE other'],
    theirs: 'ACL checks only the first `STORE` of a `GEORADIUS`, although the last is the one that is written.',
    ours: 'It checks the key that is written.',
  },
  {
    releases: ['redis-7.2'],
    steps: ['DEBUG DICT-RESIZING 1'],
    theirs: '`DEBUG` lacks the actions that came later, such as `DICT-RESIZING`.',
    ours: '`DEBUG` has the same actions under every release.',
  },
  {
    releases: ['redis-7.2', 'valkey-8.1', 'valkey-9.1'],
    cases: ['RESTORE and its options', 'RESTORE refuses', 'FUNCTION DUMP and RESTORE'],
    theirs: '`RESTORE` and `FUNCTION RESTORE` refuse a payload of RDB 12 or later.',
    ours: 'They read the payloads of all six releases.',
  },
  {
    releases: ['redis-7.4', 'redis-8.0'],
    cases: ['RESTORE refuses'],
    theirs: '`RESTORE` refuses a payload of RDB 13 or later.',
    ours: 'It reads the payloads of all six releases.',
  },
  {
    releases: ['valkey-9.1'],
    cases: ['DUMP writes each compact encoding as Redis does', 'DEBUG RELOAD keeps values, order and digests'],
    theirs: 'A hash with field TTLs has an order of fields, in `DUMP` and `HGETALL`, and a `DEBUG DIGEST` of its own.',
    ours: 'The fields and TTLs are the same. The order and the digest differ.',
  },
];

export const isKnownDifference = (release: Release, { name }: Case, { line }: Step): boolean =>
  KNOWN_DIFFERENCES.some(
    ({ releases, steps = [], cases = [] }) =>
      releases.includes(release) && (steps.includes(line) || cases.includes(name)),
  );
