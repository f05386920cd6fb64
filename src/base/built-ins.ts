// These take milliseconds to load and most servers never need them. A handler cannot wait for `import()`.
export const loadCrypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');
export const loadHttp = (): typeof import('node:http') => process.getBuiltinModule('node:http');
export const loadTls = (): typeof import('node:tls') => process.getBuiltinModule('node:tls');
