import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';

const KEYS_A_TICK = 1000;

/** A service that removes the expired keys that clients wrote on a writable replica. No DEL will come for those. */
export class LocalExpiry {
  /** Each is a database's number, a space and the key. They are looked at in turn. */
  private readonly written = new Set<string>();
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Engine) {}

  get size(): number {
    return this.written.size;
  }

  /** Goes on until `stop`, even if the replica is made read-only again. */
  start(): void {
    if (this.stopListening.length > 0) return;
    const { keyspace, hooks } = this.engine;
    this.stopListening = [
      keyspace.events.changed.add((db, key) => this.note(db, key)),
      keyspace.events.flushed.add((db) => db === undefined && this.written.clear()),
      hooks.tick.add(() => this.sweep()),
    ];
  }

  stop(): void {
    for (const stop of this.stopListening.splice(0)) stop();
    this.written.clear();
  }

  private note(number: number, key: Slice): void {
    const { executor, keyspace } = this.engine;
    const db = keyspace.databases[number];
    const entry = executor.client?.replays ? undefined : db.keys.findEvenIfExpired(key);
    if (entry && db.keys.deadlineOf(entry) !== undefined) this.written.add(`${number} ${key}`);
    else if (this.written.size > 0) this.written.delete(`${number} ${key}`);
  }

  private sweep(): void {
    const { written } = this;
    const { executor } = this.engine;
    let left = Math.min(written.size, KEYS_A_TICK);
    executor.readClock();
    executor.beginUnit(undefined);
    for (const name of written) {
      if (left-- === 0) break;
      written.delete(name);
      if (this.outlivesCheck(name)) written.add(name);
    }
    executor.endUnit();
  }

  private outlivesCheck(name: string): boolean {
    const db = this.engine.keyspace.databases[Number.parseInt(name, 10)];
    const key = Slice.from(name.slice(name.indexOf(' ') + 1));
    const entry = db.keys.findEvenIfExpired(key);
    // Looking an expired key up for a write removes it.
    return entry !== undefined && (!db.keys.hasExpired(entry) || db.keys.findForWrite(key) !== undefined);
  }
}
