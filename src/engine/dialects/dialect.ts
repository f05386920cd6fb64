// Respite can answer as one of several releases of Redis and Valkey. No handler compares version numbers for that. A
// command, an option or a parameter declares `since` which releases have it, and the few replies that differ in another
// way stand in one table a release, beside this file. What comes from a log or a primary bypasses the dialect.

import type { CommandChange } from './command-changes.ts';
import { type DataTraits, LATEST_DATA_TRAITS } from './data-traits.ts';
import { LATEST_SERVER_TRAITS, type ServerTraits } from './server-traits.ts';

/** The first release of each product that has something. A product that is left out never had it. */
export interface FirstReleases {
  readonly redis?: string;
  readonly valkey?: string;
}

/** A plain version is Redis's. Valkey has the thing too if Redis had it when they parted. */
export type Since = string | FirstReleases;

const LAST_COMMON_VERSION = '7.2.4';

export const MODULE_NAMES = ['json', 'bloom', 'timeseries', 'vectorset', 'search'] as const;
export type ModuleName = (typeof MODULE_NAMES)[number];
/** Redis has shipped all of them since this release. Valkey ships none. */
export const MODULES_SINCE = '8.0.0';

/** Replies whose shape differs between releases. The values in `LATEST_TRAITS` are Redis 8.8's. */
export interface Traits extends DataTraits, ServerTraits {
  /** Whether fields that a release added to a reply stand where it put them. Otherwise they go last. */
  readonly insertsNewFields: boolean;
  /** Whether XGROUP's ENTRIESREAD is cut down to the number of entries that the stream has ever had. */
  readonly capsEntriesRead: boolean;
  /** What XREAD's `+` stands for: the last entry that the stream still has, or its last id even if that entry is gone. */
  readonly lastEntryId: 'last-present' | 'last-generated' | 'absent';
  /** Whether that `+` is an error on a stream that never had an entry. */
  readonly refusesLastIdOfNewStream: boolean;
  /** Whether a group's lag allows for entries that were trimmed before it read them. */
  readonly lagSeesTrimming: boolean;
}

const LATEST_TRAITS: Traits = {
  ...LATEST_DATA_TRAITS,
  ...LATEST_SERVER_TRAITS,
  insertsNewFields: true,
  capsEntriesRead: true,
  lastEntryId: 'last-present',
  refusesLastIdOfNewStream: false,
  lagSeesTrimming: true,
};

/** One release, and how it differs from Redis 8.8 beyond what it lacks. */
export interface ReleaseTable {
  readonly product: keyof FirstReleases;
  readonly version: string;
  /** What it reports as `redis_version`, where that is not its own version. */
  readonly redisVersion?: string;
  readonly traits?: Partial<Traits>;
  /** Errors that it words otherwise: ours, and what `String.replace` makes of it. The first that matches counts. */
  readonly errors?: readonly (readonly [ours: string | RegExp, theirs: string])[];
  readonly commands?: readonly CommandChange[];
}

const rankOf = (version: string): number => version.split('.').reduce((sum, part) => sum * 1000 + Number(part), 0);

export const compareVersions = (a: string, b: string): number => rankOf(a) - rankOf(b);

function firstReleasesOf(since: Since): FirstReleases {
  if (typeof since !== 'string') return since;
  return { redis: since, valkey: rankOf(since) <= rankOf(LAST_COMMON_VERSION) ? since : undefined };
}

const NO_CHANGES: readonly CommandChange[] = [];

function changesByName(changes: readonly CommandChange[]): Map<string, CommandChange[]> {
  const byName = new Map<string, CommandChange[]>();
  for (const change of changes) {
    const names = change.of.split(' ').map((name) => name.toUpperCase().replace('|', ' '));
    for (const name of names) byName.set(name, [...(byName.get(name) ?? []), change]);
  }
  return byName;
}

/** The release that one server answers as. */
export class Dialect {
  readonly product: keyof FirstReleases;
  readonly version: string;
  /** Clients pick their features by it. */
  readonly redisVersion: string;
  readonly traits: Traits;
  /** The same few versions are asked about for hundreds of commands at each start. */
  private readonly answers = new Map<Since, boolean>();
  /** By the command's name as its definition has it. */
  private changes: Map<string, CommandChange[]> | undefined = undefined;

  constructor(private readonly table: ReleaseTable) {
    this.product = table.product;
    this.version = table.version;
    this.redisVersion = table.redisVersion ?? table.version;
    this.traits = { ...LATEST_TRAITS, ...table.traits };
  }

  /** Such as `Valkey 9.1.0`. */
  get title(): string {
    return `${this.product === 'valkey' ? 'Valkey' : 'Redis'} ${this.version}`;
  }

  has(since: Since): boolean {
    let answer = this.answers.get(since);
    if (answer === undefined) {
      const first = this.firstVersionWith(since);
      answer = first !== undefined && rankOf(first) <= rankOf(this.version);
      this.answers.set(since, answer);
    }
    return answer;
  }

  /** The version of this product that introduced it, if any did. */
  firstVersionWith(since: Since): string | undefined {
    return firstReleasesOf(since)[this.product];
  }

  /** How this release's command of that name, such as `CLIENT ID`, differs from Redis 8.8's. */
  changesTo(name: string): readonly CommandChange[] {
    this.changes ??= changesByName(this.table.commands ?? []);
    return this.changes.get(name) ?? NO_CHANGES;
  }

  /** An error's message as this release words it. */
  reword(message: string): string {
    const matches = (ours: string | RegExp): boolean =>
      typeof ours === 'string' ? ours === message : ours.test(message);
    const rule = this.table.errors?.find(([ours]) => matches(ours));
    return rule ? message.replace(...rule) : message;
  }
}
