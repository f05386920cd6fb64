import { NumberList } from '../base/number-list.ts';
import { SliceList } from '../bytes/slice-list.ts';
import type { Engine } from '../engine/engine.ts';
import { slotOf } from './slots.ts';

const HEAP_BYTES_A_STRING = 48;

/** Copies of all keys, outside the heap, and for each slot the indexes of its keys. */
interface Listing {
  readonly keys: SliceList;
  readonly indexesBySlot: Map<number, NumberList>;
}

/**
 * A node's keys by slot, with those that have expired and were not reclaimed yet. It is made when asked for and dropped at
 * the next change, so writes pay nothing for it.
 */
export class SlotIndex {
  private listing: Listing | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  countIn(slot: number): number {
    return this.current().indexesBySlot.get(slot)?.length ?? 0;
  }

  keysIn(slot: number, limit = Infinity): string[] {
    const { keys, indexesBySlot } = this.current();
    const indexes = indexesBySlot.get(slot) ?? new NumberList();
    const length = Math.min(limit, indexes.length);
    let bytes = length * HEAP_BYTES_A_STRING;
    for (let n = 0; n < length; n++) bytes += keys.at(indexes.at(n)).length;
    this.engine.heap.ensureRoomFor(bytes);
    return Array.from({ length }, (_, n) => keys.at(indexes.at(n)).toString());
  }

  private current(): Listing {
    this.listing ??= this.build();
    return this.listing;
  }

  private build(): Listing {
    const db = this.engine.keyspace.databases[0];
    const keys = new SliceList();
    const indexesBySlot = new Map<number, NumberList>();
    for (const entry of db.keys.all()) {
      const key = db.keys.nameOf(entry);
      const slot = slotOf(key);
      const indexes = indexesBySlot.get(slot) ?? new NumberList();
      indexes.push(keys.length);
      indexesBySlot.set(slot, indexes);
      keys.push(key);
    }
    this.dropAtNextChange();
    return { keys, indexesBySlot };
  }

  private dropAtNextChange(): void {
    const { created, changed, flushed } = this.engine.keyspace.events;
    const drop = (): void => {
      this.listing = undefined;
      for (const stop of stops) stop();
    };
    const stops = [created.add(drop), changed.add(drop), flushed.add(drop)];
  }
}
