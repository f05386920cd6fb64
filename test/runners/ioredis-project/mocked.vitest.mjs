import Redis, { Redis as Named, serverOf } from 'ioredis';
import { expect, test, vi } from 'vitest';
import declareHabits from './habits.cjs';
import overSockets from './sockets.cjs';

vi.mock('ioredis', () => import('respite-server/ioredis'));

test('ioredis is ours', () => expect([Named, serverOf]).toEqual([Redis, expect.any(Function)]));

declareHabits(test, Redis, {
  install: () => vi.useFakeTimers(),
  advance: (milliseconds) => vi.advanceTimersByTime(milliseconds),
  remove: () => vi.useRealTimers(),
});

test('real clients work over sockets', async () =>
  overSockets(await import('respite-server'), (await vi.importActual('ioredis')).Redis, {
    // By default Vitest fakes all but nextTick and queueMicrotask.
    installAllBut: (name) =>
      vi.useFakeTimers(name === 'nextTick' ? {} : { toFake: ['Date', 'setTimeout', 'clearTimeout'] }),
    advance: (milliseconds) => vi.advanceTimersByTime(milliseconds),
    remove: () => vi.useRealTimers(),
  }));
