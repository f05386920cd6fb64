import { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';
import type { Sample } from './chunk.ts';
import type { Rule } from './rule.ts';
import { TimeSeries } from './series.ts';

// A rule joins two keys, and each names the other. It holds only while both do. So nothing has to happen when one of
// them is deleted, expires or is overwritten: the other finds out when it next looks. Only RENAME must tell it.

/** Follows the rules of one database. None of its lookups counts as a hit or a miss. */
export class Links {
  /** A write removes the expired keys that it meets, so that a replica sees the same rules when it repeats the write. */
  constructor(
    private readonly db: Database,
    private readonly purpose: 'read' | 'write',
  ) {}

  /** Those of its rules that hold. */
  rulesOf(key: string, series: TimeSeries): Rule[] {
    return series.rules.filter(({ destination }) => this.find(destination)?.source === key);
  }

  /** The rule that writes to it, if that holds. */
  ruleInto(key: string, { source }: TimeSeries): Rule | undefined {
    return source === undefined ? undefined : this.find(source)?.rules.find(({ destination }) => destination === key);
  }

  /** What LATEST adds to a destination: the bucket that is still open. */
  openBucketOf(key: string, series: TimeSeries): Sample | undefined {
    const rule = this.ruleInto(key, series);
    return rule?.openAt === undefined ? undefined : { time: rule.openAt, value: rule.aggregator.value };
  }

  /** The destination of a rule, ready to be changed. A rule that no longer holds is dropped from its source. */
  openDestination(key: string, series: TimeSeries, rule: Rule): TimeSeries | undefined {
    if (this.find(rule.destination)?.source === key) return this.open(rule.destination);
    series.rules = series.rules.filter((other) => other !== rule);
    return undefined;
  }

  /** Tells the other ends of a series' rules its new name, and forgets the rules that no longer hold. */
  rename(oldKey: string, newKey: string): void {
    const { collections } = this.db;
    const series = this.open(newKey);
    if (series.source === undefined && series.rules.length === 0) return;
    const incoming = this.ruleInto(oldKey, series);
    if (incoming) {
      const source = this.open(series.source as string);
      // It may still have a rule for a key that once had the new name.
      source.rules = source.rules.filter(({ destination }) => destination !== newKey);
      incoming.destination = newKey;
      collections.changed(source);
    } else series.source = undefined;
    series.rules = this.rulesOf(oldKey, series);
    for (const rule of series.rules) {
      const destination = this.open(rule.destination);
      destination.source = newKey;
      collections.changed(destination);
    }
    collections.changed(series);
  }

  private find(key: string): TimeSeries | undefined {
    const { keys, collections } = this.db;
    const name = Slice.from(key);
    const entry = this.purpose === 'write' ? keys.findForWrite(name) : keys.findEvenIfExpired(name);
    if (!entry || keys.hasExpired(entry) || !collections.holds(entry, TimeSeries)) return undefined;
    return collections.of(entry, TimeSeries);
  }

  private open(key: string): TimeSeries {
    return this.db.collections.findForWrite(Slice.from(key), TimeSeries) as TimeSeries;
  }
}
