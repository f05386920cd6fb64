import { setTimeout as sleep } from 'node:timers/promises';
import { type ComparisonOptions, compareServers, comparison, type Figures } from '../support/comparison.ts';
import { floodOver, KEY, VALUE } from '../support/flood.ts';
import { numberBetween } from '../support/options.ts';
import { ask, withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly rate: number; readonly ttl: number; readonly seconds: number };

const BATCH_MS = 20;

/** Writes new keys at a steady rate and reads none, so only active expiry removes them. */
function measure(port: number, { rate, ttl, seconds }: Options): Promise<Figures> {
  const count = Math.ceil((rate * BATCH_MS) / 1000);
  return withSockets(port, 1, async (sockets) => {
    const deadlines: number[] = [];
    const shares: number[] = [];
    const began = Date.now();
    for (let batch = 0; batch * BATCH_MS < seconds * 1000; batch++) {
      await sleep(began + batch * BATCH_MS - Date.now());
      const deadline = Date.now() + ttl * 1000;
      const step = [['SET', KEY, VALUE, 'PXAT', deadline]];
      await floodOver(sockets, { step, count, numberOf: (index) => batch * count + index });
      deadlines.push(deadline);
      // The share has settled by the second half of the run.
      if (batch * BATCH_MS < seconds * 500) continue;
      const stored = Number(await ask(port, 'DBSIZE'));
      const now = Date.now();
      shares.push(1 - (deadlines.filter((each) => each >= now).length * count) / stored);
    }
    return { 'expired keys among those stored (%)': (100 * shares.reduce((a, b) => a + b)) / shares.length };
  });
}

export const workload = comparison('stale-keys', 'The share of stored keys that have expired, under steady writes.')
  .option('--rate <n>', 'new keys a second', numberBetween(50, 200_000), 10_000)
  .option('--ttl <seconds>', 'their TTL', numberBetween(1, 600), 3)
  .option('--seconds <n>', 'the length of the run', numberBetween(1, 3600), 20)
  .action((options: Options) => compareServers(options, ({ port }) => measure(port, options)));
