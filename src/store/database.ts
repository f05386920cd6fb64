import { wrongType } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import { Collection, type CollectionType } from './collection.ts';
import { DatabaseStrings } from './database-strings.ts';
import type { KeyEvent } from './events.ts';
import { isCrowded, keepWarm, unpackInto } from './packing.ts';
import { EDITED, type Entry, recordBytes, VALUE_TYPES } from './records.ts';

/**
 * One numbered database, as handlers see it. To change a collection, get it with `editCollection` or
 * `editOrCreate`, change it, and call `changed`. Every method that takes a type throws WRONGTYPE for another.
 */
export class Database extends DatabaseStrings {
  /** A collection that belongs to no key yet: see `store`. */
  newCollection<Value extends Collection>(Type: CollectionType<Value>): Value {
    return new Type(this.state.options.context);
  }

  readCollection<Value extends Collection>(key: Slice, Type: CollectionType<Value>): Value | undefined {
    const entry = this.read(key);
    return entry && this.collectionOf(entry, Type);
  }

  editCollection<Value extends Collection>(key: Slice, Type: CollectionType<Value>): Value | undefined {
    const entry = this.edit(key);
    return entry && this.openToChange(entry, Type);
  }

  /** May throw OOM, so call it before any other change. A new key vanishes again unless `changed` is called. */
  editOrCreate<Value extends Collection>(key: Slice, Type: CollectionType<Value>): Value {
    const { state } = this;
    const hash = this.table.index.hash(key);
    const found = this.lookUpToWrite(key, hash);
    if (found) return this.openToChange(found, Type);
    if (state.limits.strict) state.ensureRoom(1, key.length + 1, key.length);
    return this.createUnreported(key, hash, Type);
  }

  /** Like `editOrCreate`, for the key that gets one member of `source`. A source that loses its last member makes room. */
  editOrCreateDestination<Value extends Collection>(key: Slice, Type: CollectionType<Value>, source: Value): Value {
    const { state } = this;
    if (source.size > 1 || !state.limits.strict) return this.editOrCreate(key, Type);
    const existing = this.editCollection(key, Type);
    if (existing) return existing;
    const sourceKey = this.keyOf(state.storage.entryOf(source.keyId));
    state.ensureRoom(0, key.length - sourceKey.length, key.length);
    return this.createUnreported(key, this.table.index.hash(key), Type);
  }

  /** For reading only. */
  collectionOf<Value extends Collection>(entry: Entry, Type: CollectionType<Value>): Value {
    if (this.typeOf(entry) !== Type.type) throw wrongType();
    const { storage, options } = this.state;
    const object = storage.objectOf(entry);
    if (object) return object as Value;
    if (isCrowded(storage)) options.ensureHeapRoom?.();
    return unpackInto(storage, entry, this.newCollection(Type)) as Value;
  }

  /** The collection of whatever type, or undefined for a string. One that is packed stays so, and this is a copy. */
  anyCollectionOf(entry: Entry): Collection | undefined {
    const { storage, options } = this.state;
    const Type = options.collectionTypes.find(({ type }) => type === this.typeOf(entry));
    if (!Type) return undefined;
    const object = storage.objectOf(entry);
    if (object instanceof Collection) return object;
    const copy = this.newCollection(Type);
    copy.unpack(storage.records.value(entry, new Slice()));
    return copy;
  }

  /**
   * Reports a change to a collection, and removes its key if it is now empty. Without an event the change is logged and
   * saved, but no client is told, as for a stream's acknowledgements.
   */
  changed(collection: Collection, event?: KeyEvent): void {
    const { state } = this;
    const entry = state.storage.entryOf(collection.keyId);
    state.account(entry, collection);
    if (state.unreported.length > 0 && state.unreported.includes(collection)) {
      state.unreported.splice(state.unreported.indexOf(collection), 1);
      state.reportCreation(entry);
    }
    state.reportEntry(entry, event);
    if (collection.size === 0 && collection.vanishesWhenEmpty) state.discard(entry, 'del');
  }

  /** Puts a collection from `newCollection` in place of whatever the key held. An empty one deletes the key. */
  store(key: Slice, collection: Collection, event: KeyEvent): Entry | undefined {
    if (collection.size === 0 && collection.vanishesWhenEmpty) {
      this.delete(key);
      return undefined;
    }
    const existed = this.vacate(key, collection.bytes, 0);
    return this.addCollection(key, collection, event, !existed);
  }

  /** Copies a value and its deadline over `key` in `target`, which must not be the entry's own key. */
  copy(entry: Entry, target: Database, key: Slice, event: KeyEvent): void {
    const deadline = this.deadlineOf(entry);
    const collection = this.anyCollectionOf(entry)?.clone();
    const length = collection ? 0 : this.stringOf(entry).length;
    const large = this.largeStringFor(length);
    // The copy is a new key, even where it replaces one.
    target.vacate(key, collection?.bytes ?? length, large ? 0 : length);
    const copy = collection
      ? target.addCollection(key, collection, event, true)
      : target.addString(key, this.stringOf(entry).range(), large, event);
    this.state.storage.records.setFlag(copy, EDITED, this.wasEdited(entry));
    if (deadline !== undefined) this.state.storage.setDeadline(copy, deadline);
  }

  /** Moves a value and its deadline over `key` in `target`, which must not be the entry's own key. */
  move(entry: Entry, target: Database, key: Slice, departure: KeyEvent, arrival: KeyEvent): void {
    const { state } = this;
    const { storage } = state;
    const { records } = storage;
    const replaced = target.edit(key);
    if (state.limits.strict) {
      const growth = key.length - records.keyLength(entry);
      state.ensureRoom(0, growth - (replaced ? storage.payloadOf(replaced) : 0), storage.payloadOf(entry) + growth);
    }
    if (replaced) this.removeInFavourOf(replaced, key.length + records.valueLength(entry));
    state.beforeChange(entry);
    const inline = records.value(entry, new Slice());
    const { table } = target;
    const moved = storage.insert(table, key, table.index.hash(key), records.type(entry), inline.length, state.now);
    records.value(moved, new Slice()).write(inline);
    this.handOver(entry, moved);
    const oldKey = this.keyOf(entry);
    storage.remove(entry);
    state.reportCreation(moved);
    state.report(this.number, oldKey, departure);
    state.reportEntry(moved, arrival);
  }

  private handOver(from: Entry, to: Entry): void {
    const { storage } = this.state;
    const deadline = storage.deadlineOf(from);
    if (deadline !== undefined) storage.setDeadline(to, deadline);
    storage.records.setFlag(to, EDITED, this.wasEdited(from));
    const frequency = this.frequencyOf(from);
    if (frequency !== undefined) this.setFrequency(to, frequency);
    storage.setMemberDeadline(storage.records.id(to), storage.memberDeadlineOf(from));
    const object = storage.objectOf(from);
    if (!object) return;
    const { countedBytes, countedOverhead } = object;
    storage.detachObject(from, object);
    storage.attachObject(to, object);
    storage.weigh(to, object, countedBytes, countedOverhead);
    if (object instanceof Collection) keepWarm(storage, object);
  }

  private createUnreported<Value extends Collection>(key: Slice, hash: number, Type: CollectionType<Value>): Value {
    const collection = this.newCollection(Type);
    this.insertCollection(key, hash, collection);
    this.state.unreported.push(collection);
    return collection;
  }

  private openToChange<Value extends Collection>(entry: Entry, Type: CollectionType<Value>): Value {
    const collection = this.collectionOf(entry, Type);
    this.state.beforeChange(entry);
    // A change that is never reported, such as a consumer's idle time, must survive packing too.
    collection.modified = true;
    return collection;
  }

  /** Writes a key that is absent, and for which there is known to be room. */
  private addCollection(key: Slice, collection: Collection, event: KeyEvent, isNew: boolean): Entry {
    const entry = this.insertCollection(key, this.table.index.hash(key), collection);
    this.state.account(entry, collection);
    if (isNew) this.state.reportCreation(entry);
    this.state.reportEntry(entry, event);
    return entry;
  }

  private insertCollection(key: Slice, hash: number, collection: Collection): Entry {
    const { storage, now } = this.state;
    const entry = storage.insert(this.table, key, hash, VALUE_TYPES.indexOf(collection.type), 0, now);
    storage.attachObject(entry, collection);
    return entry;
  }

  /** Clears the way for a value, of which `inlineBytes` go in its record, or throws OOM. Returns whether the key existed. */
  private vacate(key: Slice, valueBytes: number, inlineBytes: number): boolean {
    const { state } = this;
    const ownBytes = key.length + valueBytes;
    const old = this.edit(key);
    if (state.limits.strict) {
      if (old)
        state.ensureRoom(0, ownBytes - state.storage.payloadOf(old), ownBytes, state.storage.expiringPayloadOf(old));
      else state.ensureRoom(1, ownBytes, ownBytes);
    }
    if (old) this.removeInFavourOf(old, key.length + inlineBytes);
    return old !== undefined;
  }

  /** Tells nobody. If there is no memory for the record that follows it, the entry stays. */
  private removeInFavourOf(entry: Entry, payloadBytes: number): void {
    this.state.storage.records.arena.reserve(recordBytes(payloadBytes));
    this.state.beforeChange(entry);
    this.state.storage.remove(entry);
  }
}
