import type { Dialect, Since } from '../engine/dialects/dialect.ts';
import { OWN_NAME } from '../engine/dialects/valkey-features.ts';
import { openBase } from './libraries/base.ts';
import { pushBit } from './libraries/bit.ts';
import { ByteWriter } from './libraries/byte-writer.ts';
import { createArrayMetatable, pushCjson } from './libraries/cjson.ts';
import { pushCmsgpack } from './libraries/cmsgpack.ts';
import { pushStruct } from './libraries/struct.ts';
import { GLOBALS, Lua, TABLE } from './lua/lua.ts';
import { ReadOnlyTables } from './lua/read-only.ts';
import { Threads } from './lua/threads.ts';

const LIBRARIES = ['string', 'table', 'math', 'coroutine', 'os', 'bit', 'cjson', 'cmsgpack', 'struct', 'redis'];
const JSON_ARRAY_MARK: Since = '8.8.0';
const OS_LIBRARY: Since = { redis: '7.4.0', valkey: '8.0.0' };
const GC_COUNT_KIB = 3;
const GC_COUNT_REST = 4;
const GC_STEP = 5;

/** A Lua state with Redis's libraries, in which nothing that one script can reach is writable for the next. */
export class Interpreter {
  readonly lua: Lua;
  readonly threads: Threads;
  /** The real table behind the read-only globals. */
  readonly globals: number;
  private readonly readOnly: ReadOnlyTables;
  private readonly globalsMetatable: number;
  /** What puts back the settings that the running script has changed. */
  private readonly undo = new Set<() => void>();

  constructor(
    private readonly dialect: Dialect,
    memoryLimit: () => number,
    pushRedis: (lua: Lua) => void,
  ) {
    const lua = new Lua(memoryLimit);
    this.lua = lua;
    this.threads = new Threads(lua);
    this.readOnly = new ReadOnlyTables(lua);
    lua.pushCopy(GLOBALS);
    this.globals = lua.pointer(-1);
    this.openLibraries(pushRedis);
    this.globalsMetatable = this.seal();
  }

  get usedBytes(): number {
    const { api, main } = this.lua;
    return api.lua_gc(main, GC_COUNT_KIB, 0) * 1024 + api.lua_gc(main, GC_COUNT_REST, 0);
  }

  /** Compiling allocates in a few large steps, which the collector would otherwise lag behind. */
  collectAfterCompiling(): void {
    this.lua.api.lua_gc(this.lua.main, GC_STEP, 1);
  }

  finishRun(status: number): void {
    this.threads.finish(status);
    if (this.undo.size === 0) return;
    for (const undo of this.undo) undo();
    this.undo.clear();
  }

  /** Pops a table, and returns the address of another set of globals that holds just that, as `redis`. */
  createGlobals(): number {
    const { lua, readOnly } = this;
    readOnly.forbidMissing();
    readOnly.protect();
    lua.pushTable();
    lua.api.lua_insert(lua.thread, -2);
    lua.setField('redis');
    this.addServerAlias();
    readOnly.forbidMissing();
    const globals = lua.pointer(-1);
    lua.keep();
    return globals;
  }

  useGlobals(globals: number): void {
    const { lua } = this;
    lua.pushPointer(TABLE, this.globalsMetatable);
    lua.pushPointer(TABLE, globals);
    lua.setField('__index');
    lua.pop();
  }

  private openLibraries(pushRedis: (lua: Lua) => void): void {
    const { lua } = this;
    const afterRun = (undo: () => void): void => void this.undo.add(undo);
    const writer = new ByteWriter(lua);
    openBase(lua, afterRun);
    this.threads.install();
    this.readOnly.install();
    const arrayMetatable = this.dialect.has(JSON_ARRAY_MARK) ? createArrayMetatable(lua, this.readOnly) : undefined;
    const added = {
      bit: () => pushBit(lua),
      cjson: () => pushCjson(lua, writer, afterRun, arrayMetatable),
      cmsgpack: () => pushCmsgpack(lua, writer),
      struct: () => pushStruct(lua, writer),
      redis: () => pushRedis(lua),
    };
    for (const [name, push] of Object.entries(added)) {
      push();
      lua.setField(name);
    }
  }

  /** Pops the globals, and puts a proxy in their place. Returns the address of its metatable. */
  private seal(): number {
    const { lua, readOnly } = this;
    for (const name of LIBRARIES) {
      lua.getField(-1, name);
      readOnly.protect();
      lua.setField(name);
    }
    this.addServerAlias();
    if (!this.dialect.has(OS_LIBRARY)) {
      lua.pushNil();
      lua.setField('os');
    }
    lua.pushText('');
    lua.api.lua_getmetatable(lua.main, -1);
    this.maskMetatable('string');
    lua.pop(2);

    readOnly.forbidMissing();
    lua.pushCopy(-1);
    const metatable = readOnly.protect();
    lua.pushCopy(-1);
    lua.api.lua_replace(lua.main, GLOBALS);
    lua.setField('_G');
    lua.pushPointer(TABLE, metatable);
    this.maskMetatable('_G');
    lua.top = 0;
    return metatable;
  }

  /** In Valkey, `server` is another name for `redis`. The table of globals is at the top. */
  private addServerAlias(): void {
    if (!this.dialect.has(OWN_NAME)) return;
    this.lua.getField(-1, 'redis');
    this.lua.setField('server');
  }

  /** Makes `getmetatable` give a read-only likeness of the metatable at the top, whose `__index` is that global. */
  private maskMetatable(global: string): void {
    const { lua } = this;
    lua.pushTable();
    lua.getField(1, global);
    lua.setField('__index');
    this.readOnly.protect();
    lua.setField('__metatable');
  }
}

/** An interpreter that is made on first use, and made afresh after a flush or a fault. */
export class InterpreterHolder {
  /** What was compiled in an earlier generation is gone. */
  generation = 1;
  current: Interpreter | undefined = undefined;

  constructor(private readonly create: () => Interpreter) {}

  open(): Interpreter {
    this.current ??= this.create();
    return this.current;
  }

  discard(): void {
    this.current = undefined;
    this.generation++;
  }
}
