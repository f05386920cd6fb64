import { formatDouble } from '../base/doubles.ts';
import type { Int64 } from '../base/int64.ts';
import { writeLatin1 } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';
import { type Bytes, Reply } from '../resp/reply.ts';
import { oneLine } from '../resp/resp-writer.ts';
import { pushError } from './error-tables.ts';
import { LONGEST_TEXT, type Lua } from './lua/lua.ts';

/** A kind from `OK` on is a table whose one field has the name that stands here. */
const KINDS = [
  'number',
  'bytes',
  'boolean',
  'nil',
  'array',
  'error',
  'ok',
  'double',
  'big_number',
  'verbatim_string',
  'set',
  'map',
];
const [NUMBER, BYTES, BOOLEAN, NIL, ARRAY, ERROR, OK, DOUBLE, BIG_NUMBER, VERBATIM, SET, MAP] = KINDS.keys();

/** An item is its kind, then a value, a size or where its bytes start in the store, and then their length. */
const ITEM_CELLS = 3;
const FORMAT_LENGTH = 'txt'.length;
const KEPT_BYTES = 64 * 1024;
const KEPT_ITEMS = 4096;

/**
 * Records a command's reply, and then makes a Lua value of it. Lua is left alone while the handler runs: an allocation
 * there could fail, or move the memory from under the handler's arguments. The record is off the JavaScript heap.
 */
export class LuaReply extends Reply {
  private readonly keptItems = new Float64Array(KEPT_ITEMS * ITEM_CELLS);
  private items = this.keptItems;
  private count = 0;
  private read = 0;
  private readonly kept = Slice.from(Buffer.allocUnsafeSlow(KEPT_BYTES));
  private store = this.kept;
  private stored = 0;
  private readonly borrowed = new Slice();

  get failed(): boolean {
    return this.count > 0 && this.items[0] === ERROR;
  }

  clear(): void {
    this.items = this.keptItems;
    this.count = 0;
    this.stored = 0;
    this.store = this.kept;
  }

  pushTo(lua: Lua): void {
    this.read = 0;
    if (this.count === 0) lua.pushNil();
    else this.pushNext(lua);
  }

  override ok(): void {
    this.add(OK, -1);
  }

  status(text: string): void {
    this.addText(OK, oneLine(text));
  }

  error(message: string): void {
    this.addText(ERROR, oneLine(message));
  }

  integer(value: Int64): void {
    this.add(NUMBER, Number(value));
  }

  bulk(value: Bytes): void {
    if (typeof value === 'string') return this.addText(BYTES, value);
    const at = this.addBytes(BYTES, value.length);
    this.store.write(value, at);
  }

  double(value: number): void {
    if (this.protocol === 2) this.bulk(formatDouble(value));
    else this.add(DOUBLE, value);
  }

  boolean(value: boolean): void {
    this.add(this.protocol === 2 ? NUMBER : BOOLEAN, Number(value));
  }

  bigNumber(digits: string): void {
    this.addText(this.protocol === 2 ? BYTES : BIG_NUMBER, digits);
  }

  verbatim(text: string, format = 'txt'): void {
    if (this.protocol === 2) this.bulk(text);
    else this.addText(VERBATIM, format + text);
  }

  null(): void {
    this.add(this.protocol === 2 ? BOOLEAN : NIL, 0);
  }

  nullArray(): void {
    this.null();
  }

  array(length: number): void {
    this.add(ARRAY, length);
  }

  set(length: number): void {
    this.add(this.protocol === 2 ? ARRAY : SET, length);
  }

  map(pairs: number): void {
    if (this.protocol === 2) this.array(pairs * 2);
    else this.add(MAP, pairs);
  }

  push(length: number): void {
    this.array(length);
  }

  mark(): number {
    return this.count;
  }

  rewind(mark: number): void {
    this.count = mark;
  }

  private add(kind: number, number: number, length = 0): void {
    const at = this.count++ * ITEM_CELLS;
    if (at === this.items.length) this.growItems();
    const { items } = this;
    items[at] = kind;
    items[at + 1] = number;
    items[at + 2] = length;
  }

  /** Returns where in the store the caller is to write them. */
  private addBytes(kind: number, length: number): number {
    const at = this.stored;
    if (at + length > this.store.end) this.grow(at + length);
    this.add(kind, at, length);
    this.stored += length;
    return at;
  }

  private addText(kind: number, text: string): void {
    const at = this.addBytes(kind, text.length);
    writeLatin1(this.store.bytes, this.store.start + at, text);
  }

  private growItems(): void {
    const larger = new Float64Array(this.items.length * 2);
    larger.set(this.items);
    this.items = larger;
  }

  private grow(needed: number): void {
    const larger = Slice.allocate(Math.max(needed, this.store.end * 2));
    larger.write(this.store.range(0, this.stored));
    this.store = larger;
  }

  private pushNext(lua: Lua): void {
    const { items } = this;
    const at = this.read++ * ITEM_CELLS;
    const kind = items[at];
    const number = items[at + 1];
    const length = items[at + 2];
    if (kind === NUMBER) lua.pushNumber(number);
    else if (kind === BYTES) lua.pushSlice(this.borrow(number, length));
    else if (kind === BOOLEAN) lua.pushBoolean(number === 1);
    else if (kind === ARRAY) this.pushArray(lua, number);
    else if (kind === NIL) lua.pushNil();
    else if (kind === ERROR) pushError(lua, this.borrow(number, Math.min(length, LONGEST_TEXT)).toString(), true);
    else this.pushTagged(lua, kind, number, length);
  }

  private borrow(start: number, length: number): Slice {
    return this.borrowed.point(this.store.bytes, this.store.view, start, start + length);
  }

  private pushArray(lua: Lua, length: number): void {
    lua.reserve(8);
    lua.pushTable(length);
    for (let position = 1; position <= length; position++) {
      this.pushNext(lua);
      lua.setItem(position);
    }
  }

  /** A type that Lua lacks is a table whose one field names it. */
  private pushTagged(lua: Lua, kind: number, number: number, length: number): void {
    lua.pushTable(0, 1);
    lua.pushName(KINDS[kind]);
    if (kind === OK && number < 0) lua.pushName('OK');
    else if (kind === DOUBLE) lua.pushNumber(number);
    else if (kind === MAP || kind === SET) this.pushEntries(lua, kind, number);
    else if (kind === VERBATIM) {
      const text = this.borrow(number, length).toString();
      lua.pushTable(0, 2);
      lua.setFields({ string: text.slice(FORMAT_LENGTH), format: text.slice(0, FORMAT_LENGTH) });
    } else lua.pushSlice(this.borrow(number, length));
    lua.setEntry();
  }

  private pushEntries(lua: Lua, kind: number, count: number): void {
    lua.reserve(8);
    lua.pushTable();
    for (let entry = 0; entry < count; entry++) {
      this.pushNext(lua);
      if (kind === MAP) this.pushNext(lua);
      else lua.pushBoolean(true);
      lua.setEntry();
    }
  }
}
