import { wrongType } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import { announceChange, removeAndReport, reportChange, reportCreation, reportMembers } from './changes.ts';
import { Collection, type CollectionClass } from './collection.ts';
import type { GenericEvent } from './events.ts';
import type { Keys } from './keys.ts';
import { isCrowded, noteNewContent, unpackInto } from './packing.ts';
import { type Entry, FIRST_COLLECTION_TAG, MAX_INLINE_BYTES } from './records.ts';
import { ensureRoom } from './room.ts';
import type { StoreState } from './store-state.ts';

/**
 * The values of one database that are not strings. To change one, get it with `findForWrite` or `findOrCreate`, change
 * it, and call `changed`. Every method that takes a class throws WRONGTYPE for a value of another.
 */
export class Collections {
  constructor(
    private readonly state: StoreState,
    private readonly keys: Keys,
  ) {}

  /** An empty collection that belongs to no key yet: see `store`. */
  create<Value extends Collection>(Class: CollectionClass<Value>): Value {
    return new Class(this.state.options.context);
  }

  findForRead<Value extends Collection>(key: Slice, Class: CollectionClass<Value>): Value | undefined {
    const entry = this.keys.findForRead(key);
    return entry && this.of(entry, Class);
  }

  findForWrite<Value extends Collection>(key: Slice, Class: CollectionClass<Value>): Value | undefined {
    const entry = this.keys.findForWrite(key);
    return entry && this.openToChange(entry, Class);
  }

  /** May throw OOM, so call it before any other change. A new key vanishes again unless `changed` is called. */
  findOrCreate<Value extends Collection>(key: Slice, Class: CollectionClass<Value>): Value {
    const { state, keys } = this;
    const hash = keys.table.index.hash(key);
    const found = keys.findForWrite(key, hash);
    if (found) return this.openToChange(found, Class);
    // How much it will hold is not known yet, but it is at least a byte.
    if (state.limits.strict) ensureRoom(state, { newKeys: 1, growth: key.length + 1, ownBytes: key.length });
    return this.addUnreported(key, hash, Class);
  }

  /** `findOrCreate` for the key that gets one member of `source`. A source that loses its last member makes room. */
  findOrCreateDestination<Value extends Collection>(key: Slice, Class: CollectionClass<Value>, source: Value): Value {
    const { state, keys } = this;
    if (source.size > 1 || !state.limits.strict) return this.findOrCreate(key, Class);
    const existing = this.findForWrite(key, Class);
    if (existing) return existing;
    const sourceKey = keys.nameOf(state.storage.entryOf(source.keyId));
    ensureRoom(state, { newKeys: 0, growth: key.length - sourceKey.length, ownBytes: key.length });
    return this.addUnreported(key, keys.table.index.hash(key), Class);
  }

  /** `findOrCreate` for members that the same command removes again. A new key does not stay, so it needs no room. */
  findOrCreateBriefly<Value extends Collection>(key: Slice, Class: CollectionClass<Value>): Value {
    return this.findForWrite(key, Class) ?? this.addUnreported(key, this.keys.table.index.hash(key), Class);
  }

  /** Whether the entry's value is of this class. */
  holds(entry: Entry, Class: CollectionClass): boolean {
    return this.state.options.tags.standsFor(this.state.storage.records.tag(entry), Class);
  }

  /** The entry's value, for reading only. */
  of<Value extends Collection>(entry: Entry, Class: CollectionClass<Value>): Value {
    if (!this.holds(entry, Class)) throw wrongType();
    const { storage, options } = this.state;
    const object = storage.objectOf(entry);
    if (object) return object as Value;
    if (isCrowded(storage)) options.ensureHeapRoom?.();
    return unpackInto(storage, entry, this.create(Class)) as Value;
  }

  /** The value of an entry from `keys.findForWrite`, ready to be changed. */
  openToChange<Value extends Collection>(entry: Entry, Class: CollectionClass<Value>): Value {
    const collection = this.of(entry, Class);
    announceChange(this.state, entry);
    // A change that is never reported, such as a consumer's idle time, must survive packing too.
    collection.modified = true;
    return collection;
  }

  /** The entry's value of whatever type, or undefined for a string. One that is packed stays so, and this is a copy. */
  ofAnyType(entry: Entry): Collection | undefined {
    const { storage, options } = this.state;
    const tag = storage.records.tag(entry);
    if (tag < FIRST_COLLECTION_TAG) return undefined;
    const object = storage.objectOf(entry);
    if (object instanceof Collection) return object;
    const copy = this.create(options.tags.typeOf(tag).Value);
    copy.unpack(storage.records.value(entry, new Slice()));
    return copy;
  }

  /** The packed bytes of the entry's collection, unless it is an object now. They are borrowed until the next write. */
  packedBytesOf(entry: Entry): Slice | undefined {
    const { storage } = this.state;
    return storage.objectOf(entry) ? undefined : storage.records.value(entry, new Slice());
  }

  /**
   * Replaces a packed collection with another of its class without opening either, and reports that. It does nothing,
   * and returns false, if the old one is an object or the new one is too large. Neither may have members with deadlines,
   * or need a version of RDB after 11.
   */
  replacePacked(entry: Entry, packed: Slice, event: string): boolean {
    if (this.state.storage.objectOf(entry) || packed.length > MAX_INLINE_BYTES) return false;
    this.editPacked(entry, packed.length, event, (bytes) => bytes.write(packed));
    return true;
  }

  /**
   * Cuts or extends a packed collection's bytes to `length`, which a record must be able to hold, lets `edit` change them
   * where they lie, and reports that. The entry may move. The conditions of `replacePacked` hold here too.
   */
  editPacked(entry: Entry, length: number, event: string, edit: (packed: Slice) => void): void {
    const { state } = this;
    announceChange(state, entry);
    const resized = state.storage.resize(entry, length);
    edit(state.storage.records.value(resized, new Slice()));
    reportChange(state, resized, event);
  }

  /** An empty list in which to gather the members for `changed`, or undefined while nobody would hear of them. */
  memberListIfHeard(): Slice[] | undefined {
    return this.state.events.membersChanged.active ? [] : undefined;
  }

  /**
   * Reports a change to a collection, and removes its key if it is now empty. Without an event the change is logged and
   * saved, but no client is told, as for a stream's acknowledgements. `members` are for subkey notifications.
   */
  changed<Event extends string>(
    collection: Collection<Event>,
    event?: NoInfer<Event>,
    members?: readonly Slice[],
  ): void {
    const { state } = this;
    const entry = state.storage.entryOf(collection.keyId);
    noteNewContent(state.storage, entry, collection);
    if (state.unreported.length > 0 && state.unreported.includes(collection)) {
      state.unreported.splice(state.unreported.indexOf(collection), 1);
      reportCreation(state, entry);
    }
    reportChange(state, entry, event);
    if (event && members) reportMembers(state, entry, event, members);
    if (collection.size === 0 && collection.vanishesWhenEmpty) removeAndReport(state, entry, 'del');
  }

  /** Puts a collection from `create` in place of whatever the key held. An empty one deletes the key. */
  store<Event extends string>(
    key: Slice,
    collection: Collection<Event>,
    event: NoInfer<Event> | GenericEvent,
  ): Entry | undefined {
    if (collection.size === 0 && collection.vanishesWhenEmpty) {
      this.keys.delete(key);
      return undefined;
    }
    const oldType = this.keys.makeWayFor(key, collection.bytes, 0);
    const entry = this.add(key, collection);
    if (oldType) this.keys.reportOverwrite(entry, oldType);
    else reportCreation(this.state, entry);
    reportChange(this.state, entry, event);
    return entry;
  }

  /** Stores a collection as a new key, even where it replaces one, as COPY does. */
  storeAsNew(key: Slice, collection: Collection, event: GenericEvent): Entry {
    const oldType = this.keys.makeWayFor(key, collection.bytes, 0);
    const entry = this.add(key, collection);
    reportCreation(this.state, entry);
    reportChange(this.state, entry, event);
    this.keys.reportOverwrite(entry, oldType);
    return entry;
  }

  private addUnreported<Value extends Collection>(key: Slice, hash: number, Class: CollectionClass<Value>): Value {
    const collection = this.create(Class);
    this.insert(key, hash, collection);
    this.state.unreported.push(collection);
    return collection;
  }

  /** Writes a key that is absent, and for which there is known to be room. */
  private add(key: Slice, collection: Collection): Entry {
    const entry = this.insert(key, this.keys.table.index.hash(key), collection);
    noteNewContent(this.state.storage, entry, collection);
    return entry;
  }

  private insert(key: Slice, hash: number, collection: Collection): Entry {
    const { storage, options, now } = this.state;
    const entry = storage.insert(this.keys.table, key, hash, options.tags.tagOf(collection), 0, now);
    storage.attachObject(entry, collection);
    return entry;
  }
}
