import { GLOBALS, type Lua, NIL, NUMBER, STRING } from '../lua/lua.ts';
import { WideCheck } from '../lua/wide-check.ts';
import { toInt } from './wide-numbers.ts';

// Lua's own libraries read an integer as C's `ptrdiff_t`, which has 64 bits where Redis runs and 32 in WebAssembly.
// Some functions keep all of it, and the others cut it down to an `int`. Here a wide argument is replaced by the
// 32-bit one that has the same effect, before Lua's own function sees it.

const INT_MAX = 2 ** 31 - 1;

type Narrow = (value: number) => number;

/** No string reaches either bound. What does not fit in 64 bits becomes the lowest integer on x86. */
const toPosition: Narrow = (value) => (value < 2 ** 63 ? Math.max(-INT_MAX, Math.min(value, INT_MAX)) : -INT_MAX);

/** Each function's integer arguments, by the library that holds it. */
const INTEGER_ARGUMENTS: readonly (readonly [library: string, name: string, narrow: Narrow, ...indexes: number[]])[] = [
  ['_G', 'collectgarbage', toInt, 2],
  ['_G', 'error', toInt, 2],
  ['_G', 'select', toInt, 1],
  ['string', 'byte', toPosition, 2, 3],
  ['string', 'find', toPosition, 3],
  ['string', 'match', toPosition, 3],
  ['string', 'sub', toPosition, 2, 3],
  ['string', 'gsub', toInt, 4],
  ['string', 'rep', toInt, 2],
  ['table', 'concat', toInt, 3, 4],
  ['table', 'remove', toInt, 2],
  ['math', 'ldexp', toInt, 2],
];

/** Anything but a number, or a string that spells one, is left for the function to complain about. */
function narrowArgument(lua: Lua, index: number, narrow: Narrow): void {
  const type = lua.type(index);
  if (type !== NUMBER && !(type === STRING && lua.api.lua_isnumber(lua.thread, index))) return;
  lua.pushNumber(narrow(lua.checkNumber(index)));
  lua.api.lua_replace(lua.thread, index);
}

/** Lua's own count of the results overflows, and it then writes beyond its stack. */
function checkUnpackRange(lua: Lua): void {
  const numberAt = (index: number, absent: number): number => (lua.type(index) > NIL ? lua.checkNumber(index) : absent);
  lua.checkTable(1);
  const first = numberAt(2, 1);
  if (numberAt(3, lua.api.lua_objlen(lua.thread, 1)) - first >= INT_MAX) lua.fail('too many results to unpack');
}

export function narrowIntegerArguments(lua: Lua): void {
  const check = new WideCheck(lua);
  function adapt(library: string, name: string, first: number, prepare: () => void, spared = 0): void {
    lua.getField(GLOBALS, library);
    lua.getField(-1, name);
    check.wrap(first, prepare, spared);
    lua.setField(name);
    lua.pop();
  }
  for (const [library, name, narrow, ...indexes] of INTEGER_ARGUMENTS) {
    adapt(library, name, indexes[0], () => {
      for (const index of indexes) narrowArgument(lua, index, narrow);
    });
  }
  adapt('_G', 'unpack', 2, () => {
    for (const index of [2, 3]) narrowArgument(lua, index, toInt);
    checkUnpackRange(lua);
  });
  adapt('string', 'char', 1, () => {
    for (let index = lua.top; index > 0; index--) narrowArgument(lua, index, toInt);
  });
  // The last argument is the value, so the second is a position only if there are three.
  adapt('table', 'insert', 2, () => narrowArgument(lua, 2, toInt), 1);
  adaptIpairs(lua, check);
}

/** The iterator that `ipairs` returns is its upvalue. */
function adaptIpairs(lua: Lua, check: WideCheck): void {
  const { api, thread } = lua;
  lua.getField(GLOBALS, 'ipairs');
  api.lua_getupvalue(thread, -1, 1);
  check.wrap(2, () => narrowArgument(lua, 2, toInt));
  api.lua_setupvalue(thread, -2, 1);
  lua.pop();
}
