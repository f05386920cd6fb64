import { Slice } from '../bytes/slice.ts';
import { announceChange, reportChange, reportCreation } from './changes.ts';
import { Collection } from './collection.ts';
import type { Database } from './database.ts';
import type { GenericEvent } from './events.ts';
import { keepWarm } from './packing.ts';
import type { Entry } from './records.ts';
import { ensureRoom } from './room.ts';

/** Where a value goes. It replaces what is there, which must not be the value's own key. */
export interface Destination {
  readonly db: Database;
  readonly key: Slice;
}

/** Copies a value of any type, with its deadline. */
export function copyKey(source: Database, entry: Entry, { db, key }: Destination, event: GenericEvent): void {
  const deadline = source.keys.deadlineOf(entry);
  const collection = source.collections.ofAnyType(entry)?.clone();
  const copy = collection
    ? db.collections.storeAsNew(key, collection, event)
    : db.strings.setAsNew(key, source.strings.of(entry).range(), event);
  if (source.strings.wasEdited(entry)) db.strings.markEdited(copy);
  if (deadline !== undefined) db.state.storage.setDeadline(copy, deadline);
}

/** Moves a value of any type within a keyspace, with its deadline. The events are named after `kind`. */
export function moveKey(source: Database, entry: Entry, { db, key }: Destination, kind: 'rename' | 'move'): void {
  const { state } = source;
  const { storage } = state;
  const { records } = storage;
  const replaced = db.keys.findForWrite(key);
  const keyGrowth = key.length - records.keyLength(entry);
  const growth = keyGrowth - (replaced ? storage.payloadOf(replaced) : 0);
  ensureRoom(state, { newKeys: 0, growth, ownBytes: storage.payloadOf(entry) + keyGrowth });
  const oldType = replaced && db.keys.removeForReplacement(replaced, key.length + records.valueLength(entry));
  announceChange(state, entry);
  const inline = records.value(entry, new Slice());
  const { table } = db.keys;
  const moved = storage.insert(table, key, table.index.hash(key), records.tag(entry), inline.length, state.now);
  records.value(moved, new Slice()).write(inline);
  handOver(source, entry, moved);
  const oldKey = source.keys.nameOf(entry);
  storage.remove(entry);
  reportCreation(state, moved);
  state.changes++;
  state.events.changed.run(source.number, oldKey, `${kind}_from`);
  reportChange(state, moved, `${kind}_to`);
  db.keys.reportOverwrite(moved, oldType);
}

/** Passes on all that belongs to a key and stands outside its record. */
function handOver({ state: { storage }, keys }: Database, from: Entry, to: Entry): void {
  const deadline = storage.deadlineOf(from);
  if (deadline !== undefined) storage.setDeadline(to, deadline);
  const frequency = keys.frequencyOf(from);
  if (frequency !== undefined) keys.setFrequency(to, frequency);
  storage.setMemberDeadline(storage.records.id(to), storage.memberDeadlineOf(from));
  storage.rdbNeeds.set(storage.records.id(to), storage.rdbNeeds.of(storage.records.id(from)));
  const object = storage.objectOf(from);
  if (!object) return;
  const { countedBytes, countedOverhead } = object;
  storage.detachObject(from, object);
  storage.attachObject(to, object);
  storage.weigh(to, object, countedBytes, countedOverhead);
  if (object instanceof Collection) keepWarm(storage, object);
}
