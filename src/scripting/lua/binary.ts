import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { withWholeStringHash } from './string-hash.ts';

/**
 * Lua 5.1 as a WebAssembly module. This body runs only in the repository. The build replaces this file with one that
 * holds the result (`scripts/build/carry-lua.ts`), so that a bundler has no file to leave behind.
 */
export const luaBinary = (): Buffer =>
  withWholeStringHash(readFileSync(createRequire(import.meta.url).resolve('wasmoon-lua5.1/dist/liblua5.1.wasm')));
