import { IntColumn } from './columns.ts';

/**
 * Counts the values that only a recent version of RDB can hold. A snapshot writes its version before it has seen a key,
 * and most values are packed, so it can't ask them.
 */
export class RdbNeeds {
  private readonly versionById = new IntColumn();
  /** How many values need each version. A version that none needs is absent. */
  private readonly counts = new Map<number, number>();

  get isEmpty(): boolean {
    return this.counts.size === 0;
  }

  /** The latest version that any value needs, or 0. */
  get latest(): number {
    return Math.max(0, ...this.counts.keys());
  }

  of(id: number): number | undefined {
    return this.versionById.get(id) || undefined;
  }

  set(id: number, version: number | undefined): void {
    if (version === undefined && this.isEmpty) return;
    const old = this.of(id);
    if (version === old) return;
    this.versionById.set(id, version ?? 0);
    if (old !== undefined) this.count(old, -1);
    if (version !== undefined) this.count(version, 1);
  }

  private count(version: number, change: number): void {
    const count = (this.counts.get(version) ?? 0) + change;
    if (count === 0) this.counts.delete(version);
    else this.counts.set(version, count);
  }
}
