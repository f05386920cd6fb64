import { formatDouble } from '../base/doubles.ts';
import type { Int64 } from '../base/int64.ts';
import { type Bytes, Reply } from '../resp/reply.ts';
import { oneLine } from '../resp/resp-writer.ts';
import { Slice } from '../resp/slice.ts';
import { pushError } from './error-tables.ts';
import type { Lua } from './lua/lua.ts';

type Kind =
  | ('number' | 'bytes' | 'text' | 'boolean' | 'nil' | 'array' | 'set' | 'map')
  | ('ok' | 'error' | 'double' | 'big_number' | 'verbatim');

const KEPT_BYTES = 64 * 1024;
const KEPT_ITEMS = 4096;

/**
 * Records a command's reply, and then makes a Lua value of it. Lua is left alone while the handler runs: an allocation
 * there could fail, or move the memory from under the handler's arguments.
 */
export class LuaReply extends Reply {
  private kinds: Kind[] = [];
  /** A value, a size, or where bytes start in the store. */
  private numbers: number[] = [];
  private lengths: number[] = [];
  private texts: string[] = [];
  private count = 0;
  private read = 0;
  private readonly kept = Slice.from(Buffer.allocUnsafeSlow(KEPT_BYTES));
  private store = this.kept;
  private stored = 0;
  private readonly borrowed = new Slice();

  get failed(): boolean {
    return this.count > 0 && this.kinds[0] === 'error';
  }

  clear(): void {
    if (this.kinds.length > KEPT_ITEMS) [this.kinds, this.numbers, this.lengths] = [[], [], []];
    if (this.texts.length > 0) this.texts = [];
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
    this.add('ok', -1);
  }

  status(text: string): void {
    this.addText('ok', oneLine(text));
  }

  error(message: string): void {
    this.addText('error', oneLine(message));
  }

  integer(value: Int64): void {
    this.add('number', Number(value));
  }

  bulk(value: Bytes): void {
    if (typeof value === 'string') return this.addText('text', value);
    const { length } = value;
    if (this.stored + length > this.store.end) this.grow(this.stored + length);
    this.store.write(value, this.stored);
    this.add('bytes', this.stored, length);
    this.stored += length;
  }

  double(value: number): void {
    if (this.protocol === 2) this.bulk(formatDouble(value));
    else this.add('double', value);
  }

  boolean(value: boolean): void {
    this.add(this.protocol === 2 ? 'number' : 'boolean', Number(value));
  }

  bigNumber(digits: string): void {
    this.addText(this.protocol === 2 ? 'text' : 'big_number', digits);
  }

  verbatim(text: string, format = 'txt'): void {
    if (this.protocol === 2) this.bulk(text);
    else this.addText('verbatim', format + text);
  }

  null(): void {
    this.add(this.protocol === 2 ? 'boolean' : 'nil', 0);
  }

  nullArray(): void {
    this.null();
  }

  array(length: number): void {
    this.add('array', length);
  }

  set(length: number): void {
    this.add(this.protocol === 2 ? 'array' : 'set', length);
  }

  map(pairs: number): void {
    if (this.protocol === 2) this.array(pairs * 2);
    else this.add('map', pairs);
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

  private add(kind: Kind, number: number, length = 0): void {
    const at = this.count++;
    this.kinds[at] = kind;
    this.numbers[at] = number;
    this.lengths[at] = length;
  }

  private addText(kind: Kind, text: string): void {
    this.add(kind, this.texts.push(text) - 1);
  }

  private grow(needed: number): void {
    const larger = Slice.allocate(Math.max(needed, this.store.end * 2));
    larger.write(this.store.range(0, this.stored));
    this.store = larger;
  }

  private pushNext(lua: Lua): void {
    const at = this.read++;
    const kind = this.kinds[at];
    const number = this.numbers[at];
    const { bytes, view } = this.store;
    if (kind === 'number') lua.pushNumber(number);
    else if (kind === 'bytes') lua.pushSlice(this.borrowed.point(bytes, view, number, number + this.lengths[at]));
    else if (kind === 'boolean') lua.pushBoolean(number === 1);
    else if (kind === 'array') this.pushArray(lua, number);
    else if (kind === 'text') lua.pushText(this.texts[number]);
    else if (kind === 'nil') lua.pushNil();
    else if (kind === 'error') pushError(lua, this.texts[number], true);
    else this.pushTagged(lua, kind, number);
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
  private pushTagged(lua: Lua, kind: Kind, number: number): void {
    lua.pushTable(0, 1);
    lua.pushName(kind === 'verbatim' ? 'verbatim_string' : kind);
    if (kind === 'ok' && number < 0) lua.pushName('OK');
    else if (kind === 'double') lua.pushNumber(number);
    else if (kind === 'map' || kind === 'set') this.pushEntries(lua, kind, number);
    else if (kind === 'verbatim') {
      lua.pushTable(0, 2);
      lua.setFields({ string: this.texts[number].slice(3), format: this.texts[number].slice(0, 3) });
    } else lua.pushText(this.texts[number]);
    lua.setEntry();
  }

  private pushEntries(lua: Lua, kind: 'map' | 'set', count: number): void {
    lua.reserve(8);
    lua.pushTable();
    for (let entry = 0; entry < count; entry++) {
      this.pushNext(lua);
      if (kind === 'map') this.pushNext(lua);
      else lua.pushBoolean(true);
      lua.setEntry();
    }
  }
}
