import type { HostFunction, Lua } from './lua.ts';

/** Replaces a native function in the table at the top. `replace` gets the original, to call with the same stack. */
export function override(lua: Lua, name: string, replace: (original: HostFunction) => HostFunction): void {
  const { api, thread } = lua;
  lua.getField(-1, name);
  const native = api.__indirect_function_table.get(api.lua_tocfunction(thread, -1));
  const upvalues = api.lua_getupvalue(thread, -1, 1) === 0 ? 0 : 1;
  lua.pushFunction(
    replace(() => native(lua.thread)),
    upvalues,
  );
  api.lua_replace(thread, -2);
  lua.setField(name);
}
