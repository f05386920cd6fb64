import { wrongType } from '../base/errors.ts';
import type { Int64 } from '../base/int64.ts';
import { Digits } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';
import { announceChange, reportChange, reportCreation } from './changes.ts';
import type { GenericEvent, StringEvent } from './events.ts';
import type { Keys } from './keys.ts';
import { LargeString } from './large-string.ts';
import { EDITED_STRING_TAG, type Entry, FIRST_COLLECTION_TAG, MAX_INLINE_BYTES, STRING_TAG } from './records.ts';
import { ensureRoom, ensureRoomForNewKey, ensureRoomToReplace } from './room.ts';
import type { StoreState } from './store-state.ts';

type Event = StringEvent | GenericEvent;

/** The strings of one database. A string is the one type that the store knows, because it lives in its key's record. */
export class Strings {
  private readonly borrowed = new Slice();
  private readonly target = new Slice();
  private digits: Digits | undefined = undefined;

  constructor(
    private readonly state: StoreState,
    private readonly keys: Keys,
  ) {}

  /** Looks a key up as `keys.findForRead` does, and returns its string as `of` does. */
  findForRead(key: Slice): Slice | undefined {
    const entry = this.keys.findForRead(key);
    return entry && this.of(entry);
  }

  /**
   * Returns the entry's string, or throws WRONGTYPE. The slice is borrowed until the next call or write, so take a
   * `range()` of it to hold two at once.
   */
  of(entry: Entry): Slice {
    if (!this.holds(entry)) throw wrongType();
    return this.contentOf(entry, this.borrowed);
  }

  /** Whether the entry's value is a string. */
  holds(entry: Entry): boolean {
    return this.state.storage.records.tag(entry) < FIRST_COLLECTION_TAG;
  }

  /** Whether the string was changed in place since it was last written whole. */
  wasEdited(entry: Entry): boolean {
    return this.state.storage.records.tag(entry) === EDITED_STRING_TAG;
  }

  /**
   * Makes `wasEdited` true for a string that a command computed and wrote whole, because Redis reports those as `raw`.
   */
  markEdited(entry: Entry): void {
    this.state.storage.records.setTag(entry, EDITED_STRING_TAG);
  }

  /** Writes a string over whatever the key held. `value` must not be borrowed from that key. */
  set(key: Slice, value: Slice, event: Event = 'set', keepDeadline = false): Entry {
    const hash = this.keys.table.index.hash(key);
    const old = this.keys.findForWrite(key, hash);
    const entry = old ? this.overwrite(old, value.length, event) : this.create(key, hash, value.length);
    if (!keepDeadline) this.state.storage.clearDeadline(entry);
    return this.fill(entry, value, event);
  }

  /** Like `set`, for a key that `keys.findForWrite` has found. The key keeps its deadline. */
  replace(entry: Entry, value: Slice, event: Event | undefined): Entry {
    return this.fill(this.overwrite(entry, value.length, event), value, event);
  }

  /** Writes an integer in decimal. `found` is what `keys.findForWrite` returned. The key keeps its deadline. */
  setInteger(key: Slice, found: Entry | undefined, value: Int64, event: Event): void {
    this.digits ??= new Digits();
    if (found) this.replace(found, this.digits.of(value), event);
    else this.set(key, this.digits.of(value), event);
  }

  /**
   * Lets `change` write into the string, once it is created or padded with zeros to at least `minLength` bytes.
   * `found` is what `keys.findForWrite` returned. When `change` returns false no client is told, and only a
   * growth is logged. Returns the string's length.
   */
  modify(
    key: Slice,
    found: Entry | undefined,
    minLength: number,
    event: Event | undefined,
    change: (content: Slice, grew: boolean) => boolean,
  ): number {
    const oldLength = found ? this.of(found).length : 0;
    const length = Math.max(oldLength, minLength);
    const entry = found ? this.grow(found, length) : this.create(key, this.keys.table.index.hash(key), length);
    const content = this.contentOf(entry, new Slice());
    if (length > oldLength) content.bytes.fill(0, content.start + oldLength, content.end);
    this.markEdited(entry);
    const changed = change(content, length > oldLength);
    if (changed || length > oldLength || !found) reportChange(this.state, entry, changed ? event : undefined);
    return length;
  }

  /** Writes a string as a new key, even where it replaces one, as COPY does. `value` must be another key's. */
  setAsNew(key: Slice, value: Slice, event: Event): Entry {
    const large = this.largeStringFor(value.length);
    const oldType = this.keys.makeWayFor(key, value.length, large ? 0 : value.length);
    const entry = this.fill(this.insert(key, this.keys.table.index.hash(key), value.length, large), value, event);
    this.keys.reportOverwrite(entry, oldType);
    return entry;
  }

  /** Throws OOM unless all strings fit, for a command that writes all or none. `pairs` has keys and values in turn. */
  ensureRoomForAll(pairs: readonly Slice[]): void {
    const { storage, limits } = this.state;
    if (!limits.strict) return;
    const sizes = new Map<string, number>();
    for (let i = 0; i < pairs.length; i += 2) sizes.set(pairs[i].toString(), pairs[i].length + pairs[i + 1].length);
    const write = { newKeys: 0, growth: 0, ownBytes: 0, replacedExpiringBytes: 0 };
    for (const [key, size] of sizes) {
      const old = this.keys.findEvenIfExpired(Slice.from(key));
      write.ownBytes += size;
      write.growth += size;
      if (old && !this.keys.hasExpired(old)) {
        write.growth -= storage.payloadOf(old);
        write.replacedExpiringBytes += storage.expiringPayloadOf(old);
      } else write.newKeys++;
    }
    ensureRoom(this.state, write);
  }

  /** Allocates a buffer for a string of that length, or returns undefined if it fits in its record. */
  private largeStringFor(length: number): LargeString | undefined {
    return length > MAX_INLINE_BYTES ? new LargeString(this.state.options.context.buffers, length) : undefined;
  }

  private fill(entry: Entry, value: Slice, event: Event | undefined): Entry {
    this.contentOf(entry, this.target).write(value);
    if (event === 'set') this.state.stats.sets++;
    reportChange(this.state, entry, event);
    return entry;
  }

  private contentOf(entry: Entry, into: Slice): Slice {
    const large = this.state.storage.objectOf(entry) as LargeString | undefined;
    if (!large) return this.state.storage.records.value(entry, into);
    const { bytes, view, start, end } = large.content;
    return into.point(bytes, view, start, end);
  }

  private create(key: Slice, hash: number, length: number): Entry {
    ensureRoomForNewKey(this.state, key.length + length);
    return this.insert(key, hash, length, this.largeStringFor(length));
  }

  private insert(key: Slice, hash: number, length: number, large: LargeString | undefined): Entry {
    const { state } = this;
    const entry = state.storage.insert(this.keys.table, key, hash, STRING_TAG, large ? 0 : length, state.now);
    if (large) this.attach(entry, large);
    reportCreation(state, entry);
    return entry;
  }

  /** Turns an entry of any type into a string of `length` undefined bytes. */
  private overwrite(old: Entry, length: number, event: Event | undefined): Entry {
    const { storage, events } = this.state;
    // A value that is computed from the old one, as INCR's is, does not count as overwriting it.
    const oldType = events.overwritten.active && event === 'set' ? this.keys.typeOf(old) : undefined;
    ensureRoomToReplace(this.state, old, length);
    announceChange(this.state, old);
    const large = this.largeStringFor(length);
    const entry = storage.resize(old, large ? 0 : length);
    storage.retireValue(entry);
    storage.records.setTag(entry, STRING_TAG);
    if (large) this.attach(entry, large);
    if (oldType) this.keys.reportOverwrite(entry, oldType);
    return entry;
  }

  private grow(old: Entry, length: number): Entry {
    const { storage, options } = this.state;
    ensureRoomToReplace(this.state, old, length);
    announceChange(this.state, old);
    if (length <= MAX_INLINE_BYTES) return storage.resize(old, length);
    const existing = storage.objectOf(old) as LargeString | undefined;
    if (existing) {
      existing.grow(length);
      storage.weigh(old, existing, length, existing.overhead);
      return old;
    }
    const large = new LargeString(options.context.buffers, length);
    large.content.write(this.contentOf(old, this.target));
    const entry = storage.resize(old, 0);
    this.attach(entry, large);
    return entry;
  }

  private attach(entry: Entry, large: LargeString): void {
    this.state.storage.attachObject(entry, large);
    this.state.storage.weigh(entry, large, large.content.length, large.overhead);
  }
}
