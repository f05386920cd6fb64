import { RateLimiterRedis } from 'rate-limiter-flexible';
import { expect, test } from 'vitest';
import { startForLibrary } from './support.ts';

test.each(['ioredis', 'nodeRedis'])('points run out, and come back with the next window, over %s', async (client) => {
  const server = await startForLibrary();
  const storeClient = await server[client]();
  const limiter = new RateLimiterRedis({
    storeClient,
    useRedisPackage: client === 'nodeRedis',
    points: 3,
    duration: 60,
  });
  const attempts = await Promise.allSettled(Array.from({ length: 10 }, () => limiter.consume('ann')));
  expect(attempts.filter(({ status }) => status === 'fulfilled')).toHaveLength(3);
  server.clock.advance(45_000);
  await expect(limiter.consume('ann')).rejects.toMatchObject({ consumedPoints: 11, msBeforeNext: 15_000 });
  server.clock.advance(15_001);
  expect(await limiter.consume('ann')).toMatchObject({ remainingPoints: 2, isFirstInDuration: true });

  await limiter.block('bob', 600);
  expect(await limiter.get('bob')).toMatchObject({ remainingPoints: 0, msBeforeNext: 600_000 });
  expect(await limiter.delete('bob')).toBe(true);
  expect(await limiter.get('bob')).toBeNull();
});
