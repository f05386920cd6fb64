// The store reports a change in the middle of a command, when a TTL may be yet to come. So a report only takes the key's
// document out, which frees its memory in time for eviction, and notes the key. It is read once the command is over.

import { messageOf, ReplyError, stackOf } from '../base/errors.ts';
import { clearImmediate, monotonicMs, setImmediate } from '../base/timers.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { KeyScan } from './key-scan.ts';
import type { SearchIndex } from './search-index.ts';

/** Up to so many existing keys are indexed before the command that needs them answers. */
const KEYS_AT_ONCE = 10_000;
/** The longest that indexing the rest keeps clients waiting. */
const SLICE_MS = 2;
const REMOVALS = ['del', 'expired', 'evicted', 'rename_from', 'move_from'];

/** Keeps a server's indexes in step with the keys of database 0. */
export class Indexer {
  readonly scans = new Map<SearchIndex, KeyScan>();
  private indexes: readonly SearchIndex[] = [];
  /** In the order of their latest changes. */
  private readonly changedKeys = new Set<string>();
  private stopFollowing: (() => void)[] = [];
  private stopWaiting: (() => void)[] = [];
  private nextSlice: NodeJS.Immediate | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  /** It listens to the store only while there is an index. */
  follow(indexes: readonly SearchIndex[]): void {
    const { keyspace, hooks } = this.engine;
    this.indexes = indexes;
    for (const index of this.scans.keys()) if (!indexes.includes(index)) this.scans.delete(index);
    this.countMemory();
    for (const stop of this.stopFollowing.splice(0)) stop();
    if (indexes.length === 0) return;
    this.stopFollowing = [
      keyspace.events.changed.add((db, key, event) => db === 0 && this.noteChange(key, event)),
      keyspace.events.swapped.add((first, second) => first !== second && first * second === 0 && this.rebuild(false)),
      hooks.tick.add(() => this.scheduleSlice()),
      hooks.stopping.add(() => clearImmediate(this.nextSlice)),
    ];
  }

  /** Indexes the keys that exist: a small data set at once, and a large one between commands. */
  scan(index: SearchIndex, atOnce = false): void {
    this.catchUp();
    const [db] = this.engine.keyspace.databases;
    const scan = new KeyScan(index, db);
    this.scans.set(index, scan);
    if (db.size <= KEYS_AT_ONCE) this.advance(index, scan, Infinity);
    while (atOnce && !scan.done) this.advance(index, scan);
    this.scheduleSlice();
  }

  finishScan(index: SearchIndex): void {
    const scan = this.scans.get(index);
    while (scan && !scan.done) this.advance(index, scan);
  }

  rebuild(atOnce: boolean): void {
    this.changedKeys.clear();
    for (const index of this.indexes) index.clear();
    for (const index of this.indexes) this.scan(index, atOnce);
    this.countMemory();
  }

  /**
   * Call it before an index is read. It expires the keys and fields that are due, and returns the ids of the documents
   * whose keys have expired but must stay, as on a replica.
   */
  prepare(index: SearchIndex): Set<number> {
    this.catchUp();
    const { state, databases } = this.engine.keyspace;
    const { keys } = databases[0];
    const { deadlines, byId } = index.table;
    const hidden = new Set<number>();
    for (const id of deadlines.idsBetween(-Infinity, state.now + state.expiryLeadMs - 1)) {
      const key = Slice.from(byId.get(id)?.key ?? '');
      if (state.expiryMode === 'remove') keys.findForWrite(key);
      else {
        const entry = keys.findEvenIfExpired(key);
        if (entry && keys.hasExpired(entry)) hidden.add(id);
      }
      this.engine.keyspace.packCold();
    }
    this.catchUp();
    return hidden;
  }

  countMemory(): void {
    this.engine.keyspace.state.storage.searchBytes = this.indexes.reduce((sum, { table }) => sum + table.bytes, 0);
  }

  private noteChange(name: Slice, event: string): void {
    const { indexes } = this;
    let key: string | undefined;
    const changesOnlyTtl = event === 'expire' || event === 'persist';
    for (let i = 0; i < indexes.length; i++) {
      if (!indexes[i].covers(name)) continue;
      key ??= name.toString();
      if (changesOnlyTtl) indexes[i].updateDeadline(key);
      else indexes[i].table.remove(key);
    }
    if (key === undefined || changesOnlyTtl) return;
    this.changedKeys.delete(key);
    if (REMOVALS.includes(event)) return this.countMemory();
    this.changedKeys.add(key);
    if (this.stopWaiting.length > 0) return;
    const { afterCommand, unitEnded } = this.engine.hooks;
    this.stopWaiting = [afterCommand.add(() => this.catchUp()), unitEnded.add(() => this.catchUp())];
  }

  private catchUp(): void {
    if (this.stopWaiting.length === 0) return;
    for (const stop of this.stopWaiting.splice(0)) stop();
    for (const key of this.changedKeys) {
      const name = Slice.from(key);
      for (const index of this.indexes) if (index.covers(name)) this.update(index, [key]);
    }
    this.changedKeys.clear();
    this.countMemory();
  }

  /** The write has succeeded whatever happens here, so a fault only keeps its key out. */
  private update(index: SearchIndex, keys: readonly string[]): void {
    const startedAt = monotonicMs();
    for (const key of keys) {
      try {
        this.engine.heap.ensureRoomToContinue();
        index.update(key);
      } catch (error) {
        index.failures.note(key, messageOf(error));
        if (!(error instanceof ReplyError)) this.engine.logger.warning(`Internal error in indexing: ${stackOf(error)}`);
      }
      if (keys.length > 1) this.engine.keyspace.packCold();
    }
    index.indexingMs += monotonicMs() - startedAt;
  }

  private advance(index: SearchIndex, scan: KeyScan, count?: number): void {
    this.update(index, scan.next(count));
    if (scan.done) this.scans.delete(index);
    this.countMemory();
  }

  private scheduleSlice(): void {
    if (this.scans.size > 0) this.nextSlice ??= setImmediate(() => this.slice());
  }

  /** While a script has paused, it does nothing, and a later tick starts it again. */
  private slice(): void {
    const { executor } = this.engine;
    this.nextSlice = undefined;
    if (!executor.idle) return;
    const stopAt = monotonicMs() + SLICE_MS;
    executor.beginUnit(undefined);
    try {
      for (const [index, scan] of this.scans) while (!scan.done && monotonicMs() < stopAt) this.advance(index, scan);
    } finally {
      executor.endUnit();
    }
    this.scheduleSlice();
  }
}
