import { setTimeout as sleep } from 'node:timers/promises';
import { withServer } from '../../compat/servers/programs.ts';
import { Random } from '../../src/base/random.ts';
import { type ComparisonOptions, comparePrograms, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { flood, KEY, VALUE } from '../support/flood.ts';
import { cpuNanosecondsOf, infoNumber } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { ask } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly keys: number; readonly seconds: number };

const SET = ['SET', KEY, VALUE];
const READ_THROUGH = [
  ['GET', KEY],
  [...SET, 'NX'],
];
/** The trace has this many different keys, and this many requests, for each key that fits. */
const TRACE_FACTOR = 10;
const TRACE_SLICES = 50;
const ZIPF_EXPONENT = 0.99;

/** Limits each server to its own memory for `keys` keys, so that both hold about as many. */
async function fillToLimit(port: number, keys: number): Promise<void> {
  // With any limit in force, what eviction needs to know of each key is counted too.
  await ask(port, 'CONFIG', 'SET', 'maxmemory', '64gb');
  await flood(port, { step: [SET], count: keys });
  await ask(port, 'CONFIG', 'SET', 'maxmemory', await infoNumber(port, 'memory', 'used_memory'));
}

async function measureWrites(port: number, { keys }: Options): Promise<Figures> {
  await fillToLimit(port, keys);
  const count = keys * 4;
  let seconds = 0;
  const cpu = await cpuNanosecondsOf(port, async () => {
    seconds = await secondsOf(() => flood(port, { step: [SET], count, numberOf: (index) => keys + index }));
  });
  return { 'evicting SETs a second': count / seconds, 'cpu an evicting SET (ns)': cpu / count };
}

/** Draws ranks below `size` by inverting the continuous form of Zipf's distribution. */
function zipf(size: number): () => number {
  const random = new Random(1);
  const power = 1 - ZIPF_EXPONENT;
  const span = (size + 1) ** power - 1;
  return () => Math.floor((1 + random.fraction() * span) ** (1 / power)) - 1;
}

/** The trace is spread over time, because Redis tells the age of keys apart only to the second. */
async function measureHits(port: number, { keys, seconds }: Options): Promise<Figures> {
  await fillToLimit(port, keys);
  const slice = { step: READ_THROUGH, count: Math.ceil((keys * TRACE_FACTOR) / TRACE_SLICES) };
  const numberOf = zipf(keys * TRACE_FACTOR);
  for (let at = 0; at < TRACE_SLICES; at++) {
    if (at === TRACE_SLICES / 2) await ask(port, 'CONFIG', 'RESETSTAT');
    await Promise.all([flood(port, { ...slice, numberOf }), sleep((seconds * 1000) / TRACE_SLICES)]);
  }
  const hits = await infoNumber(port, 'stats', 'keyspace_hits');
  const misses = await infoNumber(port, 'stats', 'keyspace_misses');
  return { 'Zipf hit rate (%)': (100 * hits) / (hits + misses), 'keys held': Number(await ask(port, 'DBSIZE')) };
}

async function measure(program: string | undefined, options: Options): Promise<Figures> {
  const server = { program, flags: ['--maxmemory-policy', 'allkeys-lru'] };
  return {
    ...(await withServer(server, ({ port }) => measureWrites(port, options))),
    ...(await withServer(server, ({ port }) => measureHits(port, options))),
  };
}

export const workload = comparison('eviction', 'SET at the limit under allkeys-lru, and the hit rate on a Zipf trace.')
  .option('--keys <n>', 'keys that fit', numberBetween(10_000, 10_000_000), 200_000)
  .option('--seconds <n>', 'the least that the trace takes', numberBetween(0, 600), 10)
  .action((options: Options) => comparePrograms(options, (program) => measure(program, options)));
