import { Slice } from '../bytes/slice.ts';
import type { Collection } from './collection.ts';
import { type Entry, MAX_INLINE_BYTES } from './records.ts';
import type { Storage } from './storage.ts';

// A small collection is an object only while it is in use. Otherwise it is packed into its key's record, where it costs
// the JavaScript heap and its collector nothing.

/**
 * How many collections stay objects. It is low, so that an object which is used once is freed by a cheap minor
 * collection.
 */
const MAX_WARM = 256;

/** Whether the running command has opened a great many collections. None can be packed again until it ends. */
export const isCrowded = (storage: Storage): boolean => storage.warm.length > 2 * MAX_WARM;

export function keepWarm(storage: Storage, collection: Collection): void {
  if (collection.warm) return;
  collection.warm = true;
  storage.warm.push(collection);
}

/** Fills `empty` from the entry's packed bytes, and makes it the entry's object. */
export function unpackInto(storage: Storage, entry: Entry, empty: Collection): Collection {
  empty.unpack(storage.records.value(entry, new Slice()));
  storage.attachObject(entry, empty);
  keepWarm(storage, empty);
  return empty;
}

/**
 * Counts the collection's memory, except what its key's record counts already. The objects of a small one are left out
 * while it may yet be packed, because there are never more than a few hundred of those.
 */
function weighCollection(storage: Storage, entry: Entry, collection: Collection): void {
  const { bytes } = collection;
  const overhead = collection.resident || bytes > MAX_INLINE_BYTES ? collection.overhead : 0;
  storage.weigh(entry, collection, Math.max(0, bytes - storage.records.valueLength(entry)), overhead);
}

/** Brings the bookkeeping up to date after a change to a collection. */
export function noteNewContent(storage: Storage, entry: Entry, collection: Collection): void {
  collection.modified = true;
  keepWarm(storage, collection);
  weighCollection(storage, entry, collection);
  storage.setMemberDeadline(collection.keyId, collection.nextMemberDeadline);
  storage.rdbNeeds.set(collection.keyId, collection.rdbVersionNeeded);
}

/** Packs the older half of the warm collections when there are too many. No entry may be held across this call. */
export function packCold(storage: Storage): void {
  if (storage.warm.length <= MAX_WARM) return;
  for (const collection of storage.warm.splice(0, storage.warm.length - MAX_WARM / 2)) {
    collection.warm = false;
    if (collection.keyId !== 0) pack(storage, collection);
  }
}

function pack(storage: Storage, collection: Collection): void {
  let entry = storage.entryOf(collection.keyId);
  if (collection.modified) {
    const packed = collection.pack();
    if (!packed || packed.length > MAX_INLINE_BYTES) {
      collection.resident = true;
      weighCollection(storage, storage.resize(entry, 0), collection);
      return;
    }
    entry = storage.resize(entry, packed.length);
    storage.records.value(entry, new Slice()).write(packed);
  }
  storage.retireObject(entry);
}
