import Redis, { serverOf } from 'ioredis';
import { expect, test } from 'vitest';

test('an alias leads to the real package', async () => {
  expect(serverOf).toBeTypeOf('function');
  expect(await new Redis({ data: { k: 'v' } }).get('k')).toBe('v');
});
