import { setTimeout as sleep } from 'node:timers/promises';
import { Argument, Command } from 'commander';
import { startServer } from '../../compat/servers/programs.ts';
import { median, rounded } from '../support/comparison.ts';
import { flood, KEY, N } from '../support/flood.ts';
import { residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { findRedisBenchmark, RANDOM, runRedisBenchmark } from '../support/redis-benchmark.ts';
import { type Row, report } from '../support/report.ts';
import { verify, type Words } from '../support/sockets.ts';

interface Options {
  readonly documents: number;
  readonly requests: number;
  readonly rounds: number;
  readonly json?: boolean;
}

const DOCUMENT_BYTES = 1024;
const PIPELINES = [1, 16];
const SETTLE_MS = 500;
const SPEED_HEADINGS = {
  command: 'Command',
  pipeline: 'Pipeline',
  json: 'JSON/s',
  string: 'String/s',
  ratio: 'JSON ÷ string',
};
const MEMORY_HEADINGS = { count: 'Documents', bytes: 'Resident bytes a document', ratio: 'Memory ÷ text' };

/** An order as a shop might keep it, with names, numbers and nesting, and a note that brings it to the exact size. */
function sampleDocument(): string {
  const order = {
    id: 1_048_576,
    customer: { name: 'Example Customer', email: 'customer@example.com', verified: true, referrer: null },
    address: { street: '12 Example Street', town: 'Exampleton', postcode: 'EX1 2AB', location: [51.5072, -0.1276] },
    items: Array.from({ length: 5 }, (_, index) => ({
      sku: `SKU-2048-${index}`,
      title: 'Stainless steel water bottle, 750 ml',
      quantity: index + 1,
      price: 19.99,
      tags: ['kitchen', 'outdoor'],
    })),
    note: '',
  };
  return JSON.stringify({ ...order, note: 'n'.repeat(DOCUMENT_BYTES - JSON.stringify(order).length) });
}

const DOCUMENT = sampleDocument();
const PAIRS: readonly (readonly [json: Words, string: Words])[] = [
  [
    ['JSON.SET', `json:${RANDOM}`, '$', DOCUMENT],
    ['SET', `key:${RANDOM}`, DOCUMENT],
  ],
  [
    ['JSON.GET', `json:${RANDOM}`, '$'],
    ['GET', `key:${RANDOM}`],
  ],
];

async function rates({ documents: keys, requests: count, rounds }: Options): Promise<Row[]> {
  const server = await startServer({});
  const rows: Row[] = [];
  try {
    const step = [
      ['JSON.SET', `json:${N}`, '$', DOCUMENT],
      ['SET', KEY, DOCUMENT],
    ];
    await flood(server.port, { step, count: keys });
    for (const pipeline of PIPELINES) {
      for (const pair of PAIRS) {
        const speeds: number[][] = [[], []];
        for (let round = 0; round < rounds * 2; round++) {
          const run = { words: pair[round % 2], count, keys, pipeline };
          speeds[round % 2].push((await runRedisBenchmark(findRedisBenchmark(), server.port, run)).perSecond);
        }
        const [json, string] = speeds.map(median);
        const command = String(pair[0][0]);
        rows.push({ command, pipeline, json: rounded(json), string: rounded(string), ratio: rounded(json / string) });
      }
    }
  } finally {
    await server.stop();
  }
  return rows;
}

async function memoryOf(count: number) {
  const server = await startServer({});
  try {
    const empty = residentBytes(server);
    await flood(server.port, { step: [['JSON.SET', KEY, '$', DOCUMENT]], count });
    await verify(server.port, ['DBSIZE'], count);
    await sleep(SETTLE_MS);
    const bytes = (residentBytes(server) - empty) / count;
    return { count, bytes: rounded(bytes), ratio: rounded(bytes / DOCUMENT.length) };
  } finally {
    await server.stop();
  }
}

async function run(part: string | undefined, options: Options): Promise<void> {
  const speed = part === 'memory' ? [] : await rates(options);
  const memory = part === 'rates' ? [] : [await memoryOf(options.documents), await memoryOf(options.documents * 10)];
  if (options.json) return console.log(JSON.stringify({ speed, memory }, undefined, 2));
  if (speed.length > 0) report(speed, SPEED_HEADINGS);
  if (memory.length > 0) report(memory, MEMORY_HEADINGS);
}

export const workload = new Command('json')
  .description('Documents of 1 KB: their rates beside SET and GET, which needs redis-benchmark, and their memory.')
  .addArgument(new Argument('[part]', 'default: both').choices(['rates', 'memory']))
  .option(
    '--documents <n>',
    'different keys; memory is also measured at ten times this',
    numberBetween(1, 1_000_000),
    100_000,
  )
  .option('--requests <n>', 'commands of one run', numberBetween(1, 10_000_000), 300_000)
  .option('--rounds <n>', 'runs of each command, of which the median counts', numberBetween(1, 25), 3)
  .option('--json', 'print JSON in place of tables')
  .action(run);
