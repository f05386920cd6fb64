import { expect, test, vi } from 'vitest';
import { Dice } from '../../../compat/fuzz/dice.ts';
import { commandsOf, SequenceGenerator } from '../../../compat/fuzz/sequences.ts';
import { loadFamilies } from '../../../compat/fuzz/tuning.ts';
import { respiteCommands } from '../../../compat/table.ts';
import { startLogging } from './support.ts';

const ROUNDS = Number(process.env.ROUNDS ?? 8);
const TIMES = ['seen-time', 'active-time'];

/** The log carries no times of consumers. */
const withoutTimes = (value) =>
  Array.isArray(value) ? value.map((item, at) => (TIMES.includes(value[at - 1]) ? 0 : withoutTimes(item))) : value;

async function contents({ call }) {
  const keys = {};
  for (let db = 0; db < 16; db++) {
    await call('SELECT', db);
    for (const key of await call('KEYS', '*')) {
      const type = await call('TYPE', key);
      const fields = type === 'hash' ? (await call('HKEYS', key)).sort() : [];
      keys[`${db} ${key}`] = [
        await call('DEBUG', 'DIGEST-VALUE', key),
        await call('PEXPIRETIME', key),
        type === 'hash' && (await call('HPEXPIRETIME', key, 'FIELDS', fields.length, ...fields)),
        type === 'stream' && withoutTimes(await call('XINFO', 'STREAM', key, 'FULL', 'COUNT', 0)),
      ];
    }
  }
  return keys;
}

test('the replay of a random workload equals the original', { timeout: ROUNDS * 5000 }, async () => {
  const dice = new Dice(Number(process.env.SEED ?? 1));
  const generator = new SequenceGenerator(respiteCommands(), await loadFamilies(), dice);
  for (let round = 0; round < ROUNDS; round++) {
    const original = await startLogging({ appendfsync: 'no' });
    for (const action of generator.next()) {
      const asScript = !action.ending && dice.chance(0.1);
      for (const words of commandsOf(action)) {
        await original.call(...(asScript ? ['EVAL', 'return redis.pcall(unpack(ARGV))', 0] : []), ...words);
      }
      if (dice.chance(0.05)) original.clock.advance(dice.pick([1, 1000, 1_000_000]));
      if (dice.chance(0.005)) await original.call('BGREWRITEAOF');
    }
    await original.call('RESET');
    await original.rewritten();
    await original.call('DEBUG', 'SET-ACTIVE-EXPIRE', 0);
    const expected = await contents(original);
    const later = original.clock.now() + 12_345;
    // A later time, as at a real restart, so that a logged command that reads the clock shows.
    const moved = vi.spyOn(original.clock, 'now').mockReturnValue(later);
    expect(await original.call('DEBUG', 'LOADAOF')).toBe('OK');
    moved.mockRestore();
    expect(await contents(original), `round ${round}`).toEqual(expected);
    expect(original.logLines.filter((line) => line.includes('failed'))).toEqual([]);
    await original.server.stop();
  }
});
