import { BOOLEAN, type Lua, NIL, NUMBER, STRING, TABLE } from '../lua/lua.ts';
import type { ByteWriter } from './byte-writer.ts';
import { toInt, toLong } from './wide-numbers.ts';

/** A table nested deeper is packed as nil, which also ends a cycle. */
const MAX_PACK_DEPTH = 16;
const MAX_UNPACK_DEPTH = 1000;

class Packer {
  constructor(
    private readonly lua: Lua,
    private readonly out: ByteWriter,
  ) {}

  pack(): number {
    const { lua, out } = this;
    const count = lua.top;
    if (count === 0) lua.failArgument(0, 'MessagePack pack needs input.');
    if (!lua.reserve(count)) lua.failArgument(0, 'Too many arguments for MessagePack pack.');
    lua.reserve(3 * MAX_PACK_DEPTH + 4);
    out.begin();
    for (let index = 1; index <= count; index++) {
      lua.pushCopy(index);
      this.value(0);
    }
    return out.push();
  }

  /** Pops it. */
  private value(depth: number): void {
    const { lua, out } = this;
    const type = lua.type(-1);
    if (type === STRING) this.string();
    else if (type === NUMBER) this.number(lua.number(-1));
    else if (type === BOOLEAN) out.byte(lua.isTrue(-1) ? 0xc3 : 0xc2);
    else if (type === TABLE && depth < MAX_PACK_DEPTH) this.table(depth + 1);
    else out.byte(0xc0);
    lua.pop();
  }

  private string(): void {
    const { lua, out } = this;
    const length = lua.stringLength(-1);
    if (length < 32) out.byte(0xa0 | length);
    else this.sized(length, length <= 0xff ? 0 : length <= 0xffff ? 1 : 2, 0xd9);
    out.range(lua.stringStart(-1), length);
  }

  private number(value: number): void {
    const { out } = this;
    if (Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 63) return this.integer(value);
    const single = Math.fround(value) === value;
    out.byte(single ? 0xca : 0xcb);
    const at = out.extend(single ? 4 : 8);
    if (single) out.view.setFloat32(at, value);
    else out.view.setFloat64(at, value);
  }

  private integer(value: number): void {
    if (value >= -32 && value < 128) this.out.byte(value & 0xff);
    else if (value > 0) this.sized(value, value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : value < 2 ** 32 ? 2 : 3, 0xcc);
    else this.sized(value, value >= -(2 ** 7) ? 0 : value >= -(2 ** 15) ? 1 : value >= -(2 ** 31) ? 2 : 3, 0xd0);
  }

  /** Writes the marker `first + order`, then the value in 2^order bytes. */
  private sized(value: number, order: number, first: number): void {
    const { out } = this;
    out.byte(first + order);
    const at = out.extend(1 << order);
    if (order === 0) out.view.setUint8(at, value);
    else if (order === 1) out.view.setUint16(at, value);
    else if (order === 2) out.view.setUint32(at, value);
    else out.view.setBigInt64(at, BigInt(value));
  }

  private table(depth: number): void {
    const { lua } = this;
    let count = 0;
    let highest = 0;
    for (lua.pushNil(); lua.next(); lua.pop()) {
      const key = lua.type(-2) === NUMBER ? lua.number(-2) : 0;
      highest = key > 0 && Number.isInteger(key) ? Math.max(highest, key) : Infinity;
      count++;
    }
    if (highest === count) return this.array(count, depth);
    this.header(count, 0x80, 0xde);
    for (lua.pushNil(); lua.next(); this.value(depth)) {
      lua.pushCopy(-2);
      this.value(depth);
    }
  }

  private array(count: number, depth: number): void {
    this.header(count, 0x90, 0xdc);
    for (let position = 1; position <= count; position++) {
      this.lua.getItem(-1, position);
      this.value(depth);
    }
  }

  private header(count: number, small: number, large: number): void {
    if (count < 16) this.out.byte(small | count);
    else this.sized(count, count <= 0xffff ? 1 : 2, large - 1);
  }
}

/** Reads the first argument where it lies, in Lua's memory. */
class Unpacker {
  private at = 0;
  private end = 0;

  constructor(private readonly lua: Lua) {}

  /** With a limit or an offset, the first result is the offset of what is left, or -1. */
  unpack(limit: number, offset: number): number {
    const { lua } = this;
    lua.checkString(1);
    const length = lua.stringLength(1);
    if (offset < 0 || limit < 0)
      lua.fail(`Invalid request to unpack with offset of ${toInt(offset)} and limit of ${length}.`);
    if (offset > length) lua.fail(`Start offset ${toInt(offset)} greater than input length ${length}.`);
    const all = limit === 0 && offset === 0;
    const start = lua.stringStart(1);
    this.at = start + offset;
    this.end = start + length;
    lua.top = 1;
    for (let count = 0; this.at < this.end && (all || count < limit); count++) {
      this.makeRoom(0);
      this.value(0);
    }
    if (all) return lua.top - 1;
    lua.pushNumber(this.at === this.end ? -1 : this.at - start);
    lua.api.lua_insert(lua.thread, 2);
    return lua.top - 1;
  }

  private makeRoom(depth: number): void {
    if (depth <= MAX_UNPACK_DEPTH && this.lua.reserve(4)) return;
    this.lua.fail('stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)');
  }

  private take(count: number): number {
    if (count > this.end - this.at) this.lua.fail('Missing bytes in input.');
    this.at += count;
    return this.at - count;
  }

  /** An integer of 2^order bytes. */
  private integer(order: number, signed = false): number {
    const at = this.take(1 << order);
    const { view } = this.lua;
    if (order === 0) return signed ? view.getInt8(at) : view.getUint8(at);
    if (order === 1) return signed ? view.getInt16(at) : view.getUint16(at);
    if (order === 2) return signed ? view.getInt32(at) : view.getUint32(at);
    // Redis reads even an unsigned 64-bit integer as a signed one.
    return view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4);
  }

  private value(depth: number): void {
    const { lua } = this;
    const marker = this.integer(0);
    if (marker < 0x80) lua.pushNumber(marker);
    else if (marker < 0x90) this.map(marker & 15, depth);
    else if (marker < 0xa0) this.array(marker & 15, depth);
    else if (marker < 0xc0) this.string(marker & 31);
    else if (marker >= 0xe0) lua.pushNumber(marker - 256);
    else if (marker === 0xc0) lua.pushNil();
    else if (marker === 0xc2 || marker === 0xc3) lua.pushBoolean(marker === 0xc3);
    else if (marker === 0xca) lua.pushNumber(lua.view.getFloat32(this.take(4)));
    else if (marker === 0xcb) lua.pushNumber(lua.view.getFloat64(this.take(8)));
    else if (marker >= 0xcc && marker <= 0xd3) lua.pushNumber(this.integer(marker & 3, marker >= 0xd0));
    else if (marker >= 0xde) this.map(this.integer(marker - 0xdd), depth);
    else if (marker >= 0xdc) this.array(this.integer(marker - 0xdb), depth);
    else if (marker >= 0xd9) this.string(this.integer(marker - 0xd9));
    else lua.fail('Bad data format in input.');
  }

  private string(length: number): void {
    this.lua.pushRange(this.take(length), length);
  }

  private array(count: number, depth: number): void {
    const { lua } = this;
    this.makeRoom(depth);
    lua.pushTable(Math.min(count, this.end - this.at));
    for (let position = 1; position <= count; position++) {
      this.value(depth + 1);
      lua.setItem(position);
    }
  }

  private map(count: number, depth: number): void {
    this.makeRoom(depth);
    this.lua.pushTable();
    for (let pair = 0; pair < count; pair++) {
      this.value(depth + 1);
      this.value(depth + 1);
      this.lua.setEntry();
    }
  }
}

/** Pushes lua-cmsgpack's table: MessagePack without its binary and extension types. */
export function pushCmsgpack(lua: Lua, out: ByteWriter): void {
  const packer = new Packer(lua, out);
  const unpacker = new Unpacker(lua);
  const integerAt = (index: number): number => Number(toLong(lua.checkNumber(index)));
  const offsetAt = (index: number): number => (lua.type(index) > NIL ? integerAt(index) : 0);
  lua.pushTable();
  lua.setFields({
    pack: () => packer.pack(),
    unpack: () => unpacker.unpack(0, 0),
    unpack_one: () => unpacker.unpack(1, offsetAt(2)),
    unpack_limit: () => unpacker.unpack(integerAt(2), offsetAt(3)),
    _NAME: 'cmsgpack',
    _VERSION: 'lua-cmsgpack 0.4.0',
  });
}
