// The part of the build that puts the Lua module into our code as text, where an application's bundler finds it.
import { readFileSync } from 'node:fs';
import { luaBinary } from '../../src/scripting/lua/binary.ts';

export const luaNotice = (): string => `The Lua module is liblua5.1.wasm of wasmoon-lua5.1, with another string hash.
It includes these works, each under the same MIT License as wasmoon-lua5.1, which follows.

Lua 5.1: Copyright (C) 1994-2012 Lua.org, PUC-Rio.
Emscripten's runtime: Copyright (c) 2010-2014 Emscripten authors.
musl: Copyright (c) 2005-2020 Rich Felker, et al.

${readFileSync('node_modules/wasmoon-lua5.1/LICENSE', 'utf8')}`;

/** Bundlers keep a comment that starts with an exclamation mark. */
export const carryLua = {
  name: 'carry-lua',
  load: {
    filter: { id: /[\\/]scripting[\\/]lua[\\/]binary\.ts$/ },
    handler: () =>
      `/*! ${luaNotice()}*/\nexport const luaBinary = () => Buffer.from('${luaBinary().toString('base64')}', 'base64');`,
  },
};
