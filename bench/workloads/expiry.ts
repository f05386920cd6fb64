import { setTimeout as sleep } from 'node:timers/promises';
import { type ComparisonOptions, compareServers, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { flood, KEY, VALUE } from '../support/flood.ts';
import { longestPauseMs } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { ask, verify } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly keys: number };

const POLL_MS = 20;
const GIVE_UP_MS = 120_000;

async function untilEmpty(port: number, deadline: number): Promise<void> {
  while ((await ask(port, 'DBSIZE')) !== 0) {
    if (Date.now() > deadline + GIVE_UP_MS) throw new Error('expired keys were not reclaimed within two minutes');
    await sleep(POLL_MS);
  }
}

async function measure(port: number, count: number): Promise<Figures> {
  const loadSeconds = await secondsOf(() => flood(port, { step: [['SET', KEY, VALUE]], count }));
  // Late enough that every key has been given it before it comes.
  const deadline = Date.now() + Math.ceil(loadSeconds * 2000) + 500;
  await flood(port, { step: [['PEXPIREAT', KEY, deadline]], count });
  await verify(port, ['DBSIZE'], count);
  await sleep(Math.max(0, deadline - Date.now() - POLL_MS));
  const pause = await longestPauseMs(port, () => untilEmpty(port, deadline));
  return { 'longest pause (ms)': pause, 'until all are reclaimed (ms)': Date.now() - deadline };
}

export const workload = comparison('expiry', 'Keys that expire in one millisecond, as another client sees it.')
  .option('--keys <n>', 'keys that expire', numberBetween(1, 20_000_000), 1_000_000)
  .action((options: Options) => compareServers(options, ({ port }) => measure(port, options.keys)));
