import { FUNCTION, GLOBALS, type Lua, NIL, STRING } from '../lua/lua.ts';
import { override } from '../lua/override.ts';
import { ByteWriter } from './byte-writer.ts';
import { installRandom } from './random.ts';
import { narrowIntegerArguments } from './wide-arguments.ts';
import { widenFormat, widenToNumber } from './wide-numbers.ts';

/** These reach files or the console, swap environments, or make finalizers, which run where nothing can stop them. */
const REMOVED = ['dofile', 'loadfile', 'print', 'getfenv', 'setfenv', 'newproxy'];

const GC_RESTART = 1;
const GC_SET_PAUSE = 6;
const GC_SET_STEP = 7;
const GC_DEFAULT_PERCENT = 200;

/** Opens the safe part of Lua's own libraries. The table of globals is at the top. */
export function openBase(lua: Lua, afterRun: (undo: () => void) => void): void {
  const { api, main } = lua;
  for (const open of [api.luaopen_base, api.luaopen_table, api.luaopen_string, api.luaopen_math]) {
    lua.pushFunction(() => open(main));
    api.lua_call(main, 0, 0);
  }
  for (const name of REMOVED) {
    lua.pushNil();
    lua.setField(name);
  }
  lua.setFields({ loadstring: () => loadString(lua), load: () => loadPieces(lua) });
  narrowIntegerArguments(lua);
  confineCollector(lua, afterRun);
  widenToNumber(lua);
  lua.getField(GLOBALS, 'string');
  widenFormat(lua);
  lua.getField(GLOBALS, 'math');
  installRandom(lua);
  lua.pop(2);
  lua.pushTable();
  lua.setFields({ clock: () => processorSeconds(lua) });
  lua.setField('os');
}

function confineCollector(lua: Lua, afterRun: (undo: () => void) => void): void {
  const restore = (): void => {
    lua.api.lua_gc(lua.main, GC_SET_PAUSE, GC_DEFAULT_PERCENT);
    lua.api.lua_gc(lua.main, GC_SET_STEP, GC_DEFAULT_PERCENT);
    lua.api.lua_gc(lua.main, GC_RESTART, 0);
  };
  override(lua, 'collectgarbage', (original) => () => {
    afterRun(restore);
    return original();
  });
}

function processorSeconds(lua: Lua): number {
  const { user, system } = process.cpuUsage();
  lua.pushNumber((user + system) / 1e6);
  return 1;
}

function loadString(lua: Lua): number {
  lua.checkString(1);
  const name = lua.checkText(lua.type(2) > NIL ? 2 : 1);
  lua.top = 1;
  return compile(lua, name);
}

function loadPieces(lua: Lua): number {
  const name = lua.type(2) > NIL ? lua.checkText(2) : '=(load)';
  lua.api.luaL_checktype(lua.thread, 1, FUNCTION);
  // The reader may use the libraries, and with them the writer that they share.
  const source = new ByteWriter(lua);
  for (; ; lua.pop()) {
    lua.pushCopy(1);
    if (lua.api.lua_pcall(lua.thread, 0, 1, 0) !== 0) return failure(lua);
    lua.coerceToString(-1);
    if (lua.type(-1) !== NIL && lua.type(-1) !== STRING) {
      lua.pushName('reader function must return a string');
      return failure(lua);
    }
    if (lua.type(-1) === NIL || lua.stringLength(-1) === 0) break;
    source.range(lua.stringStart(-1), lua.stringLength(-1));
  }
  source.push();
  return compile(lua, name);
}

const compile = (lua: Lua, name: string): number => (lua.compileTop(name) ? 1 : failure(lua));

/** Returns nil and the message at the top. */
function failure(lua: Lua): number {
  lua.pushNil();
  lua.api.lua_insert(lua.thread, -2);
  return 2;
}
