import { wrongType } from '../base/errors.ts';
import type { Int64 } from '../base/int64.ts';
import { Digits } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';
import { DatabaseKeys } from './database-keys.ts';
import type { KeyEvent } from './events.ts';
import { LargeString } from './large-string.ts';
import { EDITED, type Entry, MAX_INLINE_BYTES } from './records.ts';

const STRING = 0;

/** The part of a database that holds strings. */
export class DatabaseStrings extends DatabaseKeys {
  private readonly borrowed = new Slice();
  private readonly target = new Slice();
  private digits: Digits | undefined = undefined;

  /** Borrowed until the next call or write: hold two at once with `range()`. Throws WRONGTYPE. */
  stringOf(entry: Entry): Slice {
    if (!this.isString(entry)) throw wrongType();
    return this.contentOf(entry, this.borrowed);
  }

  isString(entry: Entry): boolean {
    return this.state.storage.records.type(entry) === STRING;
  }

  /** `read`, then `stringOf`. */
  readString(key: Slice): Slice | undefined {
    const entry = this.read(key);
    return entry && this.stringOf(entry);
  }

  /** Whether the string was changed in place since it was last written whole. */
  wasEdited(entry: Entry): boolean {
    return this.state.storage.records.has(entry, EDITED);
  }

  /** Makes `wasEdited` true for a string that a command computed and wrote whole, as Redis keeps such a one raw. */
  markEdited(entry: Entry): void {
    this.state.storage.records.setFlag(entry, EDITED, true);
  }

  /** Writes a string over whatever the key held. `value` must not be borrowed from that key. */
  setString(key: Slice, value: Slice, event: KeyEvent = 'set', keepDeadline = false): Entry {
    const hash = this.table.index.hash(key);
    const old = this.lookUpToWrite(key, hash);
    const entry = old ? this.overwrite(old, value.length) : this.create(key, hash, value.length);
    if (!keepDeadline) this.state.storage.clearDeadline(entry);
    return this.fill(entry, value, event);
  }

  /** `setString` for a key that `edit` has found. It keeps its deadline. */
  replaceString(entry: Entry, value: Slice, event: KeyEvent | undefined): Entry {
    return this.fill(this.overwrite(entry, value.length), value, event);
  }

  /** Writes an integer in decimal. `found` is what `edit` returned for the key, which keeps its deadline. */
  setInteger(key: Slice, found: Entry | undefined, value: Int64, event: KeyEvent): void {
    this.digits ??= new Digits();
    if (found) this.replaceString(found, this.digits.of(value), event);
    else this.setString(key, this.digits.of(value), event);
  }

  /**
   * Lets `change` write into the string, once it is created or padded with zeros to at least `minLength` bytes.
   * `found` is what `edit` returned for the key. When `change` returns false no client is told, and only a
   * growth is logged. Returns the string's length.
   */
  modifyString(
    key: Slice,
    found: Entry | undefined,
    minLength: number,
    event: KeyEvent | undefined,
    change: (content: Slice, grew: boolean) => boolean,
  ): number {
    const oldLength = found ? this.stringOf(found).length : 0;
    const length = Math.max(oldLength, minLength);
    const entry = found ? this.grow(found, length) : this.create(key, this.table.index.hash(key), length);
    const content = this.contentOf(entry, new Slice());
    if (length > oldLength) content.bytes.fill(0, content.start + oldLength, content.end);
    this.markEdited(entry);
    const changed = change(content, length > oldLength);
    if (changed || length > oldLength || !found) this.state.reportEntry(entry, changed ? event : undefined);
    return length;
  }

  /** For a command that writes several strings, all or none: throws OOM unless all fit. `pairs` has keys and values. */
  ensureRoomForStrings(pairs: readonly Slice[]): void {
    if (!this.state.limits.strict) return;
    const sizes = new Map<string, number>();
    for (let i = 0; i < pairs.length; i += 2) sizes.set(pairs[i].toString(), pairs[i].length + pairs[i + 1].length);
    let newKeys = 0;
    let ownBytes = 0;
    let freedBytes = 0;
    let expiringBytes = 0;
    for (const [key, size] of sizes) {
      const old = this.peek(Slice.from(key));
      ownBytes += size;
      if (old && !this.hasExpired(old)) {
        freedBytes += this.state.storage.payloadOf(old);
        expiringBytes += this.state.storage.expiringPayloadOf(old);
      } else newKeys++;
    }
    this.state.ensureRoom(newKeys, ownBytes - freedBytes, ownBytes, expiringBytes);
  }

  /** Writes a key that is absent, and for which there is known to be room. */
  protected addString(key: Slice, value: Slice, large: LargeString | undefined, event: KeyEvent): Entry {
    return this.fill(this.insert(key, this.table.index.hash(key), value.length, large), value, event);
  }

  /** Undefined for a string that fits in its record. */
  protected largeStringFor(length: number): LargeString | undefined {
    return length > MAX_INLINE_BYTES ? new LargeString(this.state.buffers, length) : undefined;
  }

  private fill(entry: Entry, value: Slice, event: KeyEvent | undefined): Entry {
    this.contentOf(entry, this.target).write(value);
    if (event === 'set') this.state.stats.sets++;
    this.state.reportEntry(entry, event);
    return entry;
  }

  private contentOf(entry: Entry, into: Slice): Slice {
    const large = this.state.storage.objectOf(entry) as LargeString | undefined;
    if (!large) return this.state.storage.records.value(entry, into);
    const { bytes, view, start, end } = large.content;
    return into.point(bytes, view, start, end);
  }

  private create(key: Slice, hash: number, length: number): Entry {
    const { state } = this;
    if (state.limits.strict) state.ensureRoom(1, key.length + length, key.length + length);
    return this.insert(key, hash, length, this.largeStringFor(length));
  }

  private insert(key: Slice, hash: number, length: number, large: LargeString | undefined): Entry {
    const { state } = this;
    const entry = state.storage.insert(this.table, key, hash, STRING, large ? 0 : length, state.now);
    if (large) this.attach(entry, large);
    state.reportCreation(entry);
    return entry;
  }

  /** Turns an entry of any type into a string of `length` undefined bytes. */
  private overwrite(old: Entry, length: number): Entry {
    const { storage } = this.state;
    this.prepareToResize(old, length);
    const large = this.largeStringFor(length);
    const entry = storage.resize(old, large ? 0 : length);
    storage.dropObject(entry);
    storage.records.setType(entry, STRING);
    if (large) this.attach(entry, large);
    return entry;
  }

  private grow(old: Entry, length: number): Entry {
    const { storage } = this.state;
    this.prepareToResize(old, length);
    if (length <= MAX_INLINE_BYTES) return storage.resize(old, length);
    const existing = storage.objectOf(old) as LargeString | undefined;
    if (existing) {
      existing.grow(length);
      storage.weigh(old, existing, length, existing.overhead);
      return old;
    }
    const large = new LargeString(this.state.buffers, length);
    large.content.write(this.contentOf(old, this.target));
    const entry = storage.resize(old, 0);
    this.attach(entry, large);
    return entry;
  }

  private prepareToResize(entry: Entry, length: number): void {
    const { state } = this;
    if (state.limits.strict) {
      const ownBytes = state.storage.records.keyLength(entry) + length;
      state.ensureRoom(0, ownBytes - state.storage.payloadOf(entry), ownBytes, state.storage.expiringPayloadOf(entry));
    }
    state.beforeChange(entry);
  }

  private attach(entry: Entry, large: LargeString): void {
    this.state.storage.attachObject(entry, large);
    this.state.storage.weigh(entry, large, large.content.length, large.overhead);
  }
}
