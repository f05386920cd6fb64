test('moduleNameMapper leads to the real package', async () => {
  const Redis = require('ioredis');
  expect(Redis).toBe(require('respite-server/ioredis'));
  expect(await new Redis({ data: { k: 'v' } }).get('k')).toBe('v');
});
