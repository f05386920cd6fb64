const assert = require('node:assert');
const respite = require('respite-server');
const useLibrary = require('./use-library.cjs');

assert.ok(!Object.keys(require.cache).some((path) => path.includes('ioredis')), 'only the ring loads ioredis');
useLibrary(respite, require('respite-server/ring')).then(() => console.log('require works'));
