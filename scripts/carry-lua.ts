// The part of the build that puts the Lua module into our code, where an application's bundler finds it. The module is
// kept as compressed text, which is unpacked and compiled when the first script runs.
import { readFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { luaBinary } from '../src/scripting/lua/binary.ts';

export const LUA_CHUNK = 'lua.cjs';

export const luaNotice = (): string => `The Lua module is liblua5.1.wasm of wasmoon-lua5.1, with another string hash.
It includes these works, each under the same MIT License as wasmoon-lua5.1, which follows.

Lua 5.1: Copyright (C) 1994-2012 Lua.org, PUC-Rio.
Emscripten's runtime: Copyright (c) 2010-2014 Emscripten authors.
musl: Copyright (c) 2005-2020 Rich Felker, et al.

${readFileSync('node_modules/wasmoon-lua5.1/LICENSE', 'utf8')}`;

/** Bundlers keep a comment that starts with an exclamation mark. */
const packedModule = (): string =>
  `/*! ${luaNotice()}*/\nconst PACKED_LUA = '${deflateRawSync(luaBinary(), { level: 9 }).toString('base64')}';`;

export const luaChunk = (): string => `${packedModule()}\nmodule.exports = PACKED_LUA;\n`;

const unpacking = (text: string): string => `import { loadZlib } from '../../base/built-ins.ts';
export const luaBinary = (): Buffer => loadZlib().inflateRawSync(Buffer.from(${text}, 'base64'));`;

/**
 * CommonJS requires a chunk at the first script. An ES module has no synchronous import that bundlers follow, so it
 * holds the text itself.
 */
export const carryLua = (format: 'esm' | 'cjs') => ({
  name: 'carry-lua',
  resolveId: { filter: { id: /^\.\/lua\.cjs$/ }, handler: (id: string) => ({ id, external: true }) },
  load: {
    filter: { id: /[\\/]scripting[\\/]lua[\\/]binary\.ts$/ },
    handler: () =>
      format === 'cjs' ? unpacking(`require('./${LUA_CHUNK}')`) : `${unpacking('PACKED_LUA')}\n${packedModule()}`,
  },
});
