import { type Lua, NIL, NUMBER } from '../lua/lua.ts';
import type { ByteWriter } from './byte-writer.ts';
import { toLong, toUnsignedLong } from './wide-numbers.ts';

const SIZES: Readonly<Record<string, number>> = {
  ...{ b: 1, B: 1, h: 2, H: 2, i: 4, I: 4, l: 8, L: 8, T: 8 },
  ...{ f: 4, d: 8, x: 1, c: 1, s: 0 },
};
const MAX_INTEGER_BYTES = 32;
const NATIVE_ALIGNMENT = 8;

interface Field {
  readonly kind: string;
  readonly size: number;
  readonly littleEndian: boolean;
  readonly alignment: number;
}

/** The fields of the format in the first argument. */
function* fieldsOf(lua: Lua): Generator<Field> {
  let littleEndian = true;
  let alignment = 1;
  for (const [option] of lua.checkWholeText(1).matchAll(/[iIc!]\d*|./gs)) {
    const [kind] = option;
    const given = option.length > 1 ? Number(option.slice(1)) : undefined;
    if (given !== undefined && given >= 2 ** 31) lua.fail('integral size overflow');
    if (kind === '\0') return;
    if (kind === '<' || kind === '>') littleEndian = kind === '<';
    else if (kind === '!') {
      alignment = given ?? NATIVE_ALIGNMENT;
      if (alignment === 0 || alignment & (alignment - 1)) lua.fail(`alignment ${alignment} is not a power of 2`);
    } else if (kind in SIZES) {
      const size = given ?? SIZES[kind];
      if (kind !== 'c' && size > MAX_INTEGER_BYTES)
        lua.fail(`integral size ${size} is larger than limit of ${MAX_INTEGER_BYTES}`);
      yield { kind, size, littleEndian, alignment };
    } else if (kind !== ' ') lua.failArgument(1, `invalid format option '${kind}'`);
  }
}

function paddingBefore({ kind, size, alignment }: Field, offset: number): number {
  if (size === 0 || kind === 'c') return 0;
  const unit = Math.min(size, alignment);
  return (unit - (offset & (unit - 1))) & (unit - 1);
}

function pack(lua: Lua, out: ByteWriter): number {
  let index = 2;
  lua.checkString(1);
  // As in the original, a missing argument is reported as nil.
  lua.pushNil();
  out.begin();
  for (const field of fieldsOf(lua)) {
    out.fill(0, paddingBefore(field, out.length));
    if (field.kind === 'x') out.byte(0);
    else if (field.kind === 'c' || field.kind === 's') packString(lua, out, field, index++);
    else packNumber(out, field, lua.checkNumber(index++));
  }
  return out.push();
}

function packString(lua: Lua, out: ByteWriter, { kind, size }: Field, index: number): void {
  lua.checkString(index);
  if (lua.stringLength(index) < size) lua.failArgument(index + 1, 'string too short');
  out.range(lua.stringStart(index), size || lua.stringLength(index));
  if (kind === 's') out.byte(0);
}

function packNumber(out: ByteWriter, { kind, size, littleEndian }: Field, value: number): void {
  const at = out.extend(size);
  if (kind === 'f') return out.view.setFloat32(at, value, littleEndian);
  if (kind === 'd') return out.view.setFloat64(at, value, littleEndian);
  let bits = toUnsignedLong(value);
  for (let byte = 0; byte < size; byte++, bits >>= 8n) {
    out.view.setUint8(at + (littleEndian ? byte : size - 1 - byte), Number(bits & 0xffn));
  }
}

function unpack(lua: Lua): number {
  lua.checkString(1);
  lua.checkString(2);
  const start = lua.stringStart(2);
  const length = lua.stringLength(2);
  let offset = (lua.type(3) > NIL ? Number(BigInt.asUintN(64, toLong(lua.checkNumber(3)))) : 1) - 1;
  if (offset < 0) lua.failArgument(3, 'offset must be 1 or greater');
  lua.top = 2;
  for (const field of fieldsOf(lua)) {
    offset += paddingBefore(field, offset);
    const size = field.kind === 'c' && field.size === 0 ? popSize(lua) : field.size;
    if (!(size >= 0 && offset + size <= length)) lua.failArgument(2, 'data string too short');
    if (!lua.reserve(3)) lua.fail('stack overflow (too many results)');
    if (field.kind === 's') offset += unpackTerminated(lua, start + offset, start + length);
    else if (field.kind === 'c') lua.pushRange(start + offset, size);
    else if (field.kind !== 'x') lua.pushNumber(unpackNumber(lua.view, start + offset, field));
    offset += size;
  }
  lua.pushNumber(offset + 1);
  return lua.top - 2;
}

/** `c0` takes its size from the value before it. */
function popSize(lua: Lua): number {
  if (lua.top === 2 || (lua.type(-1) !== NUMBER && !lua.api.lua_isnumber(lua.thread, -1)))
    lua.fail("format 'c0' needs a previous size");
  const size = Number(toUnsignedLong(lua.api.lua_tonumber(lua.thread, -1)));
  lua.pop();
  return size;
}

/** Returns the bytes read. Lua ends every string with a zero, so the search stops at `end` at the latest. */
function unpackTerminated(lua: Lua, from: number, end: number): number {
  const zero = lua.bytes.indexOf(0, from);
  if (zero >= end) lua.fail('unfinished string in data');
  lua.pushRange(from, zero - from);
  return zero - from + 1;
}

function unpackNumber(view: DataView, at: number, { kind, size, littleEndian }: Field): number {
  if (kind === 'f') return view.getFloat32(at, littleEndian);
  if (kind === 'd') return view.getFloat64(at, littleEndian);
  let bits = 0n;
  for (let byte = 0; byte < size; byte++)
    bits = (bits << 8n) | BigInt(view.getUint8(at + (littleEndian ? size - 1 - byte : byte)));
  const width = Math.min(size, 8) * 8;
  return Number(kind === kind.toLowerCase() ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits));
}

function size(lua: Lua): number {
  let total = 0;
  for (const field of fieldsOf(lua)) {
    if (field.kind === 's') lua.failArgument(1, "option 's' has no fixed size");
    if (field.kind === 'c' && field.size === 0) lua.failArgument(1, "option 'c0' has no fixed size");
    total += paddingBefore(field, total) + field.size;
  }
  lua.pushNumber(total);
  return 1;
}

/** Pushes the struct library's table, with the sizes of a 64-bit little-endian machine. */
export function pushStruct(lua: Lua, out: ByteWriter): void {
  lua.pushTable();
  lua.setFields({ pack: () => pack(lua, out), unpack: () => unpack(lua), size: () => size(lua) });
}
