import type { Lua } from '../lua/lua.ts';
import { toInt } from './wide-numbers.ts';

// POSIX's lrand48, which Redis uses so that a seed gives the same numbers on every system.
const MULTIPLIER = 0x5deece66dn;
const INCREMENT = 11n;
const UNSEEDED = 0x1234abcd330en;
const LARGEST = 2 ** 31 - 1;

/** Replaces `random` and `randomseed` in the math table at the top. */
export function installRandom(lua: Lua): void {
  let state = UNSEEDED;
  const integerAt = (index: number): number => toInt(lua.checkNumber(index));

  function random(): number {
    state = BigInt.asUintN(48, state * MULTIPLIER + INCREMENT);
    const fraction = (Number(state >> 17n) % LARGEST) / LARGEST;
    const count = lua.top;
    if (count > 2) lua.fail('wrong number of arguments');
    lua.pushNumber(count === 0 ? fraction : scale(fraction, count));
    return 1;
  }

  function scale(fraction: number, bounds: number): number {
    const low = bounds === 2 ? integerAt(1) : 1;
    const high = integerAt(bounds);
    if (low > high) lua.failArgument(bounds, 'interval is empty');
    return Math.floor(fraction * ((high - low + 1) | 0)) + low;
  }

  function randomseed(): number {
    state = (BigInt(integerAt(1) >>> 0) << 16n) | 0x330en;
    return 0;
  }

  lua.setFields({ random, randomseed });
}
