import { createRequire } from 'node:module';

// These take milliseconds to load and most servers never need them. A handler cannot wait for `import()`.
export const loadCrypto = (): typeof import('node:crypto') => createRequire(process.execPath)('node:crypto');
export const loadTls = (): typeof import('node:tls') => createRequire(process.execPath)('node:tls');
export const loadZlib = (): typeof import('node:zlib') => createRequire(process.execPath)('node:zlib');
