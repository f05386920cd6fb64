test('moduleNameMapper leads to the real package', async () => {
  const Redis = require('ioredis');
  expect(Redis).toBe(require('respite-server/ioredis'));
  expect(await new Redis({ data: { k: 'v' } }).get('k')).toBe('v');
});

test.each(['respite-server/ioredis', 'ioredis-mock'])('jest.mock beside it may require %s', (name) => {
  jest.doMock('ioredis', () => require(name));
  expect(require('ioredis')).toBe(require('respite-server/ioredis'));
});

test('a command that outlives the test file does not fail the run', () => {
  const Redis = require('ioredis');
  expect(new Redis(6380).eval('return 1', 0)).toBeInstanceOf(Promise);
});
