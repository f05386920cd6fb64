import { Command } from 'commander';
import { withServer } from '../../compat/servers/programs.ts';
import { runContender } from '../support/contenders.ts';
import { numberBetween } from '../support/options.ts';
import { type Row, report } from '../support/report.ts';

interface Options {
  readonly keys?: number;
  readonly operations: number;
  readonly peer?: string;
  readonly json?: boolean;
}

type Result = Record<'perSecond' | 'p95Microseconds', number>;

const HEADINGS = {
  keys: 'Keys',
  contender: 'Contender',
  perSecond: 'Operations/s',
  p95Microseconds: 'p95 (µs)',
  ratio: "Respite's ratio",
};
/** A call over a socket takes about this many times as long, so it gets as many times fewer. */
const SOCKET_FACTOR = 100;

async function compare(keys: number, { operations, peer }: Options): Promise<Row[]> {
  const measure = (contender: string, more = {}): Promise<Result> =>
    runContender('cache.js', { contender, keys, operations, ...more });
  const results: Record<string, Result> = {
    Respite: await measure('Respite'),
    'lru-cache': await measure('lru-cache'),
  };
  if (peer) {
    results.ioredis = await withServer({ program: peer }, ({ port }) =>
      measure('ioredis', { port, operations: Math.ceil(operations / SOCKET_FACTOR) }),
    );
  }
  return Object.entries(results).map(([contender, result]) => ({
    ...{ keys, contender, ...result },
    ratio: results.Respite.perSecond / result.perSecond,
  }));
}

async function run(options: Options): Promise<void> {
  const rows: Row[] = [];
  for (const keys of options.keys ? [options.keys] : [100_000, 1_000_000]) rows.push(...(await compare(keys, options)));
  report(rows, HEADINGS, options.json);
}

export const workload = new Command('cache')
  .description('The in-process cache beside lru-cache: 80% reads and 20% writes of keys with TTLs, one call at a time.')
  .option('--keys <n>', 'different keys (default: 100,000, then 1,000,000)', numberBetween(1, 5_000_000))
  .option('--operations <n>', 'measured calls', numberBetween(1, 50_000_000), 5_000_000)
  .option('--peer <program>', 'also measure ioredis against this program, such as redis-server')
  .option('--json', 'print JSON in place of a table')
  .action(run);
