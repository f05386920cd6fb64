import { expect, test } from 'vitest';
import { BurstClock } from '../../src/cache/burst-clock.ts';

function clockAfter(readings, canJump = false) {
  const clock = new BurstClock(() => 5000, canJump);
  for (let i = 0; i < readings; i++) clock.now();
  return clock;
}

test('a reading is reused only in a burst, for a distant deadline, a bounded number of times', () => {
  expect(clockAfter(10).isFarAhead(60_000)).toBe(false);
  expect(clockAfter(1000, true).isFarAhead(60_000)).toBe(false);
  const clock = clockAfter(1000);
  expect(clock.isFarAhead(5999)).toBe(false);
  expect(Array.from({ length: 100 }, () => clock.isFarAhead(6000)).filter(Boolean)).toHaveLength(32);
});

test('a burst ends when the code yields', async () => {
  const clock = clockAfter(1000);
  await null;
  expect(clock.isFarAhead(60_000)).toBe(false);
});
