import { expect, test } from 'vitest';
import { SimulatedConnection } from './simulation/network.ts';
import { simulate } from './simulation/simulation.ts';

async function firstFailure(seeds, Connection) {
  for (let seed = 0; seed < seeds; seed++) {
    const failure = await simulate(seed, Connection);
    if (failure) return failure;
  }
}

test('the ring keeps its guarantee through 400 seeds of faults and changes of membership', async () => {
  expect(await firstFailure(400)).toBeUndefined();
}, 120_000);

test('the simulation finds the stale read that an old connection causes if it is not ended', async () => {
  class NeverEnded extends SimulatedConnection {
    async endSession() {}
  }
  expect((await firstFailure(2000, NeverEnded))?.violations.join()).toContain('stale');
}, 120_000);

test('the simulation finds the lost key that follows when a copy is taken for confirmed', async () => {
  class Unconfirmed extends SimulatedConnection {
    set(key, value) {
      return super.set(key, value).catch(() => {});
    }
  }
  expect((await firstFailure(2000, Unconfirmed))?.violations.join()).toContain('lost');
}, 120_000);
