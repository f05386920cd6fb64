const assert = require('node:assert');
const { Redis } = require('ioredis');

assert.equal(process.versions.node, process.env.EXPECTED_NODE);
assert.ok(process.env.REDIS_URL);
const redis = new Redis(process.env.REDIS_URL, { retryStrategy: null });
redis.eval('return 42', 0).then((reply) => {
  assert.equal(reply, 42);
  redis.disconnect();
  console.log('respite run works');
});
