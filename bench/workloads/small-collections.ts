import { setTimeout as sleep } from 'node:timers/promises';
import { type RunningServer, withServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, comparePrograms, comparison, type Figures } from '../support/comparison.ts';
import { flood, KEY } from '../support/flood.ts';
import { residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { verify, type Words } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly keys: number };

const SETTLE_MS = 300;
const ten = (member: (index: number) => Words): Words => Array.from({ length: 10 }, (_, at) => member(at)).flat();

const WRITES: Record<string, Words> = {
  hash: ['HSET', KEY, ...ten((at) => [`field${at}`, `value${at}`])],
  set: ['SADD', KEY, ...ten((at) => [`member${at}`])],
  list: ['RPUSH', KEY, ...ten((at) => [`element${at}`])],
  'sorted set': ['ZADD', KEY, ...ten((at) => [at, `member${at}`])],
};

async function bytesAKey(server: RunningServer, write: Words, keys: number): Promise<number> {
  const empty = residentBytes(server);
  await flood(server.port, { step: [write], count: keys });
  await verify(server.port, ['DBSIZE'], keys);
  await sleep(SETTLE_MS);
  return (residentBytes(server) - empty) / keys;
}

async function measure(program: string | undefined, keys: number): Promise<Figures> {
  // Nothing is timed, so the types can load together, each on a server of its own.
  const figures = Object.entries(WRITES).map(async ([type, write]) => [
    `resident bytes a ${type}`,
    await withServer({ program }, (server) => bytesAKey(server, write, keys)),
  ]);
  return Object.fromEntries(await Promise.all(figures));
}

export const workload = comparison('small-collections', 'Resident memory of many collections of ten short members.')
  .option('--keys <n>', 'collections of each type', numberBetween(1, 10_000_000), 1_000_000)
  .action((options: Options) => comparePrograms(options, (program) => measure(program, options.keys)));
