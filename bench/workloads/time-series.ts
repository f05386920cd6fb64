import {
  type ComparisonOptions,
  compareServers,
  comparison,
  type Figures,
  median,
  secondsOf,
} from '../support/comparison.ts';
import { flood, KEY, N, scattered } from '../support/flood.ts';
import { numberBetween } from '../support/options.ts';
import { exchange, type Words, withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly keys: number; readonly count: number };

const RUNS = 3;
// The value changes with the key, and a series that gets two samples in a millisecond adds them up.
const SET: Words = ['SET', KEY, `1${N}`];
const ADD: Words = ['TS.ADD', KEY, '*', `1${N}`, 'ON_DUPLICATE', 'SUM'];

async function rateOf(port: number, words: Words, { keys, count }: Options): Promise<number> {
  await withSockets(port, 1, ([socket]) => exchange(socket, 'FLUSHALL'));
  await flood(port, { step: [words], count: keys });
  return (
    count / (await secondsOf(() => flood(port, { step: [words], count, numberOf: scattered(keys), pipeline: 16 })))
  );
}

async function measure(port: number, options: Options): Promise<Figures> {
  const runs: { set: number; add: number }[] = [];
  for (let run = 0; run < RUNS; run++) {
    runs.push({ set: await rateOf(port, SET, options), add: await rateOf(port, ADD, options) });
  }
  return {
    'SET a second': median(runs.map(({ set }) => set)),
    'TS.ADD a second': median(runs.map(({ add }) => add)),
    'TS.ADD to SET': median(runs.map(({ set, add }) => add / set)),
  };
}

export const workload = comparison('time-series', 'TS.ADD at the present time beside SET, 16 requests at a time.')
  .option('--keys <n>', 'series that the samples are spread over', numberBetween(1, 10_000_000), 100)
  .option('--count <n>', 'requests of each kind in a run', numberBetween(1, 100_000_000), 1_000_000)
  .action((options: Options) => compareServers(options, ({ port }) => measure(port, options)));
