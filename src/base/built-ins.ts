import Module from 'node:module';

// webpack replaces a call of the imported `createRequire` with `undefined` unless it can work out the argument.
const { createRequire } = Module;

// These take milliseconds to load and most servers never need them. A handler cannot wait for `import()`.
export const loadCrypto = (): typeof import('node:crypto') => createRequire(process.execPath)('node:crypto');
export const loadHttp = (): typeof import('node:http') => createRequire(process.execPath)('node:http');
export const loadTls = (): typeof import('node:tls') => createRequire(process.execPath)('node:tls');
/** @public Only the built code calls it, to unpack the Lua module. See scripts/carry-lua.ts. */
export const loadZlib = (): typeof import('node:zlib') => createRequire(process.execPath)('node:zlib');
