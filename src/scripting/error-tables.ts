import { type Lua, STRING, TABLE } from './lua/lua.ts';

/** Marks an error that INFO has counted already, when the command failed. */
const COUNTED = 'ignore_error_stats_update';

/** Pushes `{ err = message }`, the form that errors have in scripts. A message of one word gets the code ERR. */
export function pushError(lua: Lua, message: string, counted = false): void {
  const space = message.indexOf(' ');
  const code = space < 0 ? 'ERR' : message.slice(0, space);
  lua.pushTable(0, 2);
  lua.pushText(`${code} ${trimLineBreaks(message.slice(space + 1))}`);
  lua.setField('err');
  if (!counted) return;
  lua.pushBoolean(true);
  lua.setField(COUNTED);
}

function trimLineBreaks(text: string): string {
  let end = text.length;
  while (end > 0 && '\r\n'.includes(text[end - 1])) end--;
  return text.slice(0, end).replace(/^[\r\n]+/, '');
}

export function raiseError(lua: Lua, message: string): never {
  pushError(lua, `ERR ${message}`);
  return lua.raise();
}

export interface ScriptError {
  readonly message: string;
  readonly counted: boolean;
}

/** Describes the value at the top, which a script has raised. */
export function readError(lua: Lua): ScriptError {
  lua.reserve(2);
  if (lua.type(-1) !== TABLE) return { message: `ERR ${describe(lua)}`, counted: false };
  const message = lua.getField(-1, 'err') === STRING ? lua.text(-1) : 'ERR unknown error';
  lua.getField(-2, COUNTED);
  const counted = lua.isTrue(-1);
  lua.pop(2);
  return { message, counted };
}

function describe(lua: Lua): string {
  if (lua.coerceToString(-1)) return lua.text(-1);
  return lua.typeName(-1) === 'boolean' ? String(lua.isTrue(-1)) : lua.typeName(-1);
}
