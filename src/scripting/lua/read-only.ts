import { FUNCTION, type Lua, TABLE } from './lua.ts';
import { override } from './override.ts';

const READ_ONLY = 'Attempt to modify a readonly table';

/**
 * Stock Lua has no read-only tables. Here one is an empty proxy whose metatable reads from the real table and refuses
 * writes, and the functions that bypass metatables know the proxies.
 */
export class ReadOnlyTables {
  /** The real table's address by its proxy's. */
  private readonly targets = new Map<number, number>();
  private readonly refuseWrite: number;
  private readonly refuseMissing: number;

  constructor(private readonly lua: Lua) {
    this.refuseWrite = lua.register(() => lua.fail(READ_ONLY));
    this.refuseMissing = lua.register(() => {
      if (!lua.coerceToString(2)) lua.fail('Second argument to luaProtectedTableError must be a string or number');
      return lua.fail(`Script attempted to access nonexistent global variable '${lua.text(2)}'`);
    });
  }

  /** Replaces the table at the top by its proxy, and returns the address of the proxy's metatable. */
  protect(): number {
    const { lua } = this;
    const target = lua.pointer(-1);
    lua.keep();
    lua.pushTable();
    lua.pushTable(0, 3);
    const metatable = lua.pointer(-1);
    lua.pushPointer(TABLE, target);
    lua.setField('__index');
    lua.api.lua_pushcclosure(lua.thread, this.refuseWrite, 0);
    lua.setField('__newindex');
    lua.pushBoolean(false);
    lua.setField('__metatable');
    lua.api.lua_setmetatable(lua.thread, -2);
    this.targets.set(lua.pointer(-1), target);
    lua.pushCopy(-1);
    lua.keep();
    return metatable;
  }

  /** Makes it an error to read what the table at the top lacks. */
  forbidMissing(): void {
    const { lua } = this;
    lua.pushTable(0, 1);
    lua.api.lua_pushcclosure(lua.thread, this.refuseMissing, 0);
    lua.setField('__index');
    lua.api.lua_setmetatable(lua.thread, -2);
  }

  /** Teaches the raw functions, in the table of globals at the top, about proxies. */
  install(): void {
    const { lua } = this;
    for (const name of ['rawset', 'setmetatable']) this.guardWrites(name);
    for (const name of ['rawget', 'next']) this.redirectReads(name);
    lua.getField(-1, 'next');
    const next = lua.pointer(-1);
    lua.pop();
    override(lua, 'pairs', (original) => () => {
      if (!this.targetOfArgument()) return original();
      lua.pushPointer(FUNCTION, next);
      lua.pushCopy(1);
      lua.pushNil();
      return 3;
    });
    lua.getField(-1, 'table');
    this.guardWrites('insert');
    lua.pop();
  }

  private targetOfArgument(): number | undefined {
    const { lua } = this;
    return lua.type(1) === TABLE ? this.targets.get(lua.pointer(1)) : undefined;
  }

  private guardWrites(name: string): void {
    const { lua } = this;
    override(lua, name, (original) => () => {
      if (!this.targetOfArgument()) return original();
      lua.pushName(READ_ONLY);
      return lua.raise();
    });
  }

  private redirectReads(name: string): void {
    const { lua } = this;
    override(lua, name, (original) => () => {
      const target = this.targetOfArgument();
      if (target) {
        lua.pushPointer(TABLE, target);
        lua.api.lua_replace(lua.thread, 1);
      }
      return original();
    });
  }
}
