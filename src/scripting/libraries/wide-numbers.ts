import { INT64_MIN } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { type Lua, NIL, STRING } from '../lua/lua.ts';
import { override } from '../lua/override.ts';
import { ByteWriter } from './byte-writer.ts';

// C's `long` has 32 bits in WebAssembly, and 64 where Redis runs. These are the functions in which that shows.

const SPECIFIER = /%(?:%|([-+ #0]{0,5})(\d{0,2})(?:\.(\d{0,2}))?(.?))/gs;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
const UINT64_MAX = 2n ** 64n - 1n;

/** C's cast to a 64-bit integer, as x86 does it. */
export const toLong = (value: number): bigint => (Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : INT64_MIN);

/** How Lua reads an `int`: as 64 bits, of which it keeps the low half. */
export const toInt = (value: number): number => (Math.abs(value) < 2 ** 63 ? value | 0 : 0);

export const toUnsignedLong = (value: number): bigint =>
  value >= 2 ** 64 ? 0n : value >= 2 ** 63 ? BigInt(value) : BigInt.asUintN(64, toLong(value));

function formatInteger(
  value: number,
  flags: string,
  width: number,
  precision: string | undefined,
  kind: string,
): string {
  const signed = kind === 'd' || kind === 'i';
  const integer = signed ? toLong(value) : toUnsignedLong(value);
  let digits = (integer < 0n ? -integer : integer).toString(RADIXES[kind]).padStart(Number(precision ?? 0), '0');
  let prefix = '';
  if (signed) prefix = integer < 0n ? '-' : (['+', ' '].find((sign) => flags.includes(sign)) ?? '');
  else if (flags.includes('#') && kind !== 'u') prefix = kind === 'o' ? '0' : '0x';
  if (flags.includes('0') && !flags.includes('-') && precision === undefined)
    digits = digits.padStart(width - prefix.length, '0');
  const text = kind === 'X' ? (prefix + digits).toUpperCase() : prefix + digits;
  return flags.includes('-') ? text.padEnd(width) : text.padStart(width);
}

/** In the string table at the top. An integer that is too wide is written into the format before Lua's own sees it. */
export function widenFormat(lua: Lua): void {
  const isWide = (index: number): boolean => {
    const value = index <= lua.top ? lua.api.lua_tonumber(lua.thread, index) : 0;
    return !(value >= 0 && value < 2 ** 31);
  };
  const out = new ByteWriter(lua);
  const specifiers = new RegExp(SPECIFIER);
  override(lua, 'format', (original) => () => {
    const format = lua.checkWholeText(1);
    const start = lua.stringStart(1);
    let copied = 0;
    out.begin();
    specifiers.lastIndex = 0;
    for (let index = 1; index < lua.top; ) {
      const match = specifiers.exec(format);
      if (!match) break;
      const [specifier, flags, width, precision, kind] = match;
      if (specifier === '%%' || !isWide(++index) || !(kind in RADIXES)) continue;
      out.range(start + copied, match.index - copied);
      out.text(`${formatInteger(lua.checkNumber(index), flags, Number(width), precision, kind)}%s`);
      copied = specifiers.lastIndex;
      // The argument stays in its place, so that an error counts the others right, and prints as nothing.
      lua.pushName('');
      lua.api.lua_replace(lua.thread, index);
    }
    if (copied > 0) {
      out.range(start + copied, format.length - copied);
      out.push();
      lua.api.lua_replace(lua.thread, 1);
    }
    return original();
  });
}

/** C's strtoul, for a whole string. */
function parseInRadix(text: string, radix: number): number | undefined {
  const [, sign, digits] = (radix === 16 ? /^\s*([+-]?)(?:0x)?(\w+)\s*$/i : /^\s*([+-]?)(\w+)\s*$/).exec(text) ?? [];
  if (digits === undefined) return undefined;
  let value = 0n;
  for (const character of digits) {
    const digit = Number.parseInt(character, radix);
    if (Number.isNaN(digit)) return undefined;
    if (value <= UINT64_MAX) value = value * BigInt(radix) + BigInt(digit);
  }
  return Number(value > UINT64_MAX ? UINT64_MAX : BigInt.asUintN(64, sign === '-' ? -value : value));
}

/** In the table of globals at the top. */
export function widenToNumber(lua: Lua): void {
  const word = new Slice();
  override(lua, 'tonumber', (original) => () => {
    const radix = lua.type(2) > NIL ? toInt(lua.checkNumber(2)) : 10;
    if (radix === 10) {
      if (lua.top > 1) lua.top = 1;
      // The module's strtod computes in emulated 128-bit floats, and most arguments are plain integers.
      const integer = lua.type(1) === STRING ? lua.borrow(1, word).toInteger() : undefined;
      if (integer === undefined) return original();
      lua.pushNumber(Number(integer));
      return 1;
    }
    const text = lua.checkWholeText(1);
    if (radix < 2 || radix > 36) lua.failArgument(2, 'base out of range');
    const value = parseInRadix(text, radix);
    if (value === undefined) lua.pushNil();
    else lua.pushNumber(value);
    return 1;
  });
}
