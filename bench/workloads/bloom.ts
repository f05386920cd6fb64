import { Command } from 'commander';
import { startServer } from '../../compat/servers/programs.ts';
import { median, rounded } from '../support/comparison.ts';
import { numberBetween } from '../support/options.ts';
import { RANDOM, runRedisBenchmark } from '../support/redis-benchmark.ts';
import { report } from '../support/report.ts';
import { ask, type Words } from '../support/sockets.ts';

interface Options {
  readonly benchmark: string;
  readonly items: number;
  readonly count: number;
  readonly rounds: number;
  readonly json?: boolean;
}

const ITEM = `item:${RANDOM}`;
const HEADINGS = { test: 'Test', perSecond: 'Commands/s', ratio: '÷ SET' };

/** Each starts from an empty server. The first is the measure of the others. */
const testsFor = (items: number): { test: string; words: Words; setUp?: Words }[] => [
  { test: 'SET', words: ['SET', `key:${RANDOM}`, ITEM] },
  { test: 'BF.ADD, reserved', words: ['BF.ADD', 'filter', ITEM], setUp: ['BF.RESERVE', 'filter', '0.01', items] },
  { test: 'BF.ADD, growing from the defaults', words: ['BF.ADD', 'filter', ITEM] },
];

async function run({ benchmark, items, count, rounds, json }: Options): Promise<void> {
  const tests = testsFor(items);
  const rates = tests.map((): number[] => []);
  const server = await startServer({});
  try {
    for (let round = 0; round < rounds; round++) {
      for (const [index, { words, setUp }] of tests.entries()) {
        await ask(server.port, 'FLUSHALL');
        if (setUp) await ask(server.port, ...setUp);
        const speed = await runRedisBenchmark(benchmark, server.port, { words, count, keys: items, pipeline: 16 });
        rates[index].push(speed.perSecond);
      }
    }
  } finally {
    await server.stop();
  }
  const rows = tests.map(({ test }, index) => {
    const rate = median(rates[index]);
    return { test, perSecond: rounded(rate), ratio: rounded(rate / median(rates[0])) };
  });
  if (json) console.log(JSON.stringify(rows, undefined, 2));
  else report(rows, HEADINGS);
}

export const workload = new Command('bloom')
  .description("The rate of BF.ADD beside that of Respite's own SET. Needs redis-benchmark.")
  .option('--benchmark <program>', 'the redis-benchmark to run', 'redis-benchmark')
  .option('--items <n>', 'different items and keys', numberBetween(1, 50_000_000), 1_000_000)
  .option('--count <n>', 'commands in a run', numberBetween(1000, 100_000_000), 1_500_000)
  .option('--rounds <n>', 'runs of each test, of which the median counts', numberBetween(1, 25), 3)
  .option('--json', 'print JSON in place of a table')
  .action(run);
