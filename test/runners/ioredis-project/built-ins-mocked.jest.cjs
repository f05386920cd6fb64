for (const name of ['crypto', 'fs', 'net', 'os', 'zlib']) jest.mock(name);
jest.mock('ioredis', () => require('respite-server/ioredis'));
const Redis = require('ioredis');

test("the application's mocks of Node's modules do not reach the server", async () => {
  const redis = new Redis();
  expect(await redis.eval("return redis.sha1hex('')", 0)).toBe('da39a3ee5e6b4b0d3255bfef95601890afd80709');
  expect(await redis.info('replication')).toMatch(/^master_replid:[0-9a-f]{40}/m);
});
