import Redis, { Redis as Named, serverOf } from 'ioredis';
import { expect, test, vi } from 'vitest';
import declareHabits from './habits.cjs';

vi.mock('ioredis', () => import('respite-server/ioredis'));

test('ioredis is ours', () => expect([Named, serverOf]).toEqual([Redis, expect.any(Function)]));

declareHabits(test, Redis, {
  install: () => vi.useFakeTimers(),
  advance: (milliseconds) => vi.advanceTimersByTime(milliseconds),
  remove: () => vi.useRealTimers(),
});
