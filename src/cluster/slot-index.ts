import type { Engine } from '../engine/engine.ts';
import { slotOf } from './slots.ts';

/** A node's keys by slot. It is made when asked for and dropped at the next change, so writes pay nothing for it. */
export class SlotIndex {
  private keysBySlot: Map<number, string[]> | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  /** Includes keys that have expired and were not reclaimed yet. The array never changes. */
  keysIn(slot: number): readonly string[] {
    this.keysBySlot ??= this.build();
    return this.keysBySlot.get(slot) ?? [];
  }

  private build(): Map<number, string[]> {
    const db = this.engine.keyspace.databases[0];
    const keysBySlot = new Map<number, string[]>();
    for (const entry of db.scan(0, Infinity).entries) {
      const key = db.keyOf(entry);
      const slot = slotOf(key);
      const keys = keysBySlot.get(slot) ?? [];
      keys.push(key.toString());
      keysBySlot.set(slot, keys);
    }
    this.dropAtNextChange();
    return keysBySlot;
  }

  private dropAtNextChange(): void {
    const { created, changed, flushed } = this.engine.keyspace.events;
    const drop = (): void => {
      this.keysBySlot = undefined;
      for (const stop of stops) stop();
    };
    const stops = [created.add(drop), changed.add(drop), flushed.add(drop)];
  }
}
