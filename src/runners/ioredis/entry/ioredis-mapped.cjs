// Where Jest's `moduleNameMapper` sends `ioredis`. Jest files a mock under the path that its name leads to. Were that
// the path of `respite-server/ioredis`, the factory of `jest.mock('ioredis', …)` would call itself without end.
module.exports = require('./ioredis.cjs');
