import { type HostFunction, type Lua, NONE } from '../lua/lua.ts';

/** Adding this rounds a double to an integer, to even, and leaves that in its lowest bits. */
const ROUNDER = 2 ** 52 + 2 ** 51;

/** Pushes LuaBitOp's table: operations on signed 32-bit integers. */
export function pushBit(lua: Lua): void {
  const bits = new DataView(new ArrayBuffer(8));

  function operand(index: number): number {
    bits.setFloat64(0, lua.checkNumber(index) + ROUNDER, true);
    return bits.getInt32(0, true);
  }

  function result(value: number): number {
    lua.pushNumber(value | 0);
    return 1;
  }

  const fold =
    (combine: (a: number, b: number) => number): HostFunction =>
    () => {
      let value = operand(1);
      for (let index = lua.top; index > 1; index--) value = combine(value, operand(index));
      return result(value);
    };

  const shift =
    (move: (value: number, by: number) => number): HostFunction =>
    () =>
      result(move(operand(1), operand(2) & 31));

  function bswap(): number {
    bits.setInt32(0, operand(1), true);
    return result(bits.getInt32(0, false));
  }

  function tohex(): number {
    const digits = (operand(1) >>> 0).toString(16).padStart(8, '0');
    const width = lua.type(2) === NONE ? 8 : operand(2);
    const text = digits.slice(8 - Math.min(Math.abs(width), 8));
    lua.pushText(width < 0 ? text.toUpperCase() : text);
    return 1;
  }

  lua.pushTable();
  lua.setFields({
    tobit: () => result(operand(1)),
    bnot: () => result(~operand(1)),
    band: fold((a, b) => a & b),
    bor: fold((a, b) => a | b),
    bxor: fold((a, b) => a ^ b),
    lshift: shift((value, by) => value << by),
    rshift: shift((value, by) => value >>> by),
    arshift: shift((value, by) => value >> by),
    rol: shift((value, by) => (value << by) | (value >>> (32 - by))),
    ror: shift((value, by) => (value >>> by) | (value << (32 - by))),
    bswap,
    tohex,
  });
}
