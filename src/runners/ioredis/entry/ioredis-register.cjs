// Makes `ioredis` mean `respite-server/ioredis` for all that Node loads from now on, by `import` or by `require`. That
// reaches the libraries which a test runner's own mocks and aliases leave to Node.
const Module = require('node:module');

const path = require.resolve('ioredis');
const exported = require('./ioredis.cjs');
require.cache[path] = Object.assign(new Module(path), { filename: path, loaded: true, exports: exported });
