import type { Client } from '../client.ts';
import { clientLine } from '../client-description.ts';
import type { Engine } from '../engine.ts';

/** A denial is counted with a like one that is this recent and this near the top. */
const GROUPING_MS = 60_000;
const GROUPING_DEPTH = 10;
const MAX_NAME_BYTES = 4096;
const LARGEST_ENTRY_BYTES = 6 * MAX_NAME_BYTES;
const ALWAYS_KEPT = 128;

export type DenialReason = 'auth' | 'database' | 'command' | 'key' | 'channel';

export interface DenialEntry {
  readonly id: number;
  readonly reason: DenialReason;
  readonly context: 'toplevel' | 'multi' | 'lua';
  /** The command, key or channel. */
  readonly object: string;
  readonly username: string;
  readonly clientInfo: string;
  readonly count: number;
  readonly createdAt: number;
  readonly updatedAt: number;
}

const noDenials = (): Record<DenialReason, number> => ({ auth: 0, database: 0, command: 0, key: 0, channel: 0 });

/** A copy, because a part of a string would keep the whole alive. */
const bounded = (name: string): string => Buffer.from(name.slice(0, MAX_NAME_BYTES), 'latin1').toString('latin1');

/** ACL LOG, and the counts that INFO shows. */
export class DenialLog {
  /** Newest first. */
  entries: DenialEntry[] = [];
  counts = noDenials();
  private nextId = 0;

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.engine.hooks.statsReset.add(() => {
      this.counts = noDenials();
    });
  }

  record(client: Client, reason: DenialReason, object: string, username: string): void {
    const { entries } = this;
    const { keyspace, config, heap } = this.engine;
    // While the heap is full, a long log grows no further.
    const grows = entries.length < ALWAYS_KEPT || heap.hasRoomToKeep(LARGEST_ENTRY_BYTES);
    const room = Math.min(Number(config.values['acllog-max-len']), grows ? Infinity : entries.length);
    this.counts[reason]++;
    if (room > 0) {
      const context = client.caller ? 'lua' : client.transaction ? 'multi' : 'toplevel';
      const facts = { reason, context, object: bounded(object), username: bounded(username) } as const;
      const { id, count, createdAt } = this.takeLike(facts) ?? {
        id: this.nextId++,
        count: 0,
        createdAt: keyspace.state.now,
      };
      const clientInfo = clientLine(client.caller ?? client, MAX_NAME_BYTES);
      entries.unshift({ ...facts, id, clientInfo, count: count + 1, createdAt, updatedAt: keyspace.state.now });
    }
    entries.length = Math.min(entries.length, room);
  }

  private takeLike(facts: Partial<DenialEntry>): DenialEntry | undefined {
    const names = Object.keys(facts) as (keyof DenialEntry)[];
    const isLike = (entry: DenialEntry): boolean =>
      this.engine.keyspace.state.now - entry.updatedAt <= GROUPING_MS &&
      names.every((name) => entry[name] === facts[name]);
    const at = this.entries.slice(0, GROUPING_DEPTH).findIndex(isLike);
    return at < 0 ? undefined : this.entries.splice(at, 1)[0];
  }
}
