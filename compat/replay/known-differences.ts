import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Step } from './cases.ts';

/** A recorded reply that Respite does not give. docs/releases.md has this list, written by scripts/release-tables.ts. */
export interface KnownDifference {
  readonly releases: readonly Release[];
  /** The lines of the steps, as their cases have them. */
  readonly steps: readonly string[];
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
];

export const isKnownDifference = (release: Release, { line }: Step): boolean =>
  KNOWN_DIFFERENCES.some(({ releases, steps }) => releases.includes(release) && steps.includes(line));
