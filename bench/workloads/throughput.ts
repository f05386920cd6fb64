import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Argument, Command } from 'commander';
import { type RunningServer, startServer } from '../../compat/servers/programs.ts';
import { ratioChart } from '../support/chart.ts';
import { median, rounded } from '../support/comparison.ts';
import { flood, KEY, VALUE } from '../support/flood.ts';
import { residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { findRedisBenchmark, RANDOM, runRedisBenchmark, type Speed } from '../support/redis-benchmark.ts';
import { report } from '../support/report.ts';
import { ask, verify, type Words } from '../support/sockets.ts';

interface Options {
  readonly peer: readonly string[];
  readonly keys: number;
  readonly rounds: number;
  readonly scale: number;
  readonly chart?: string;
  readonly json?: boolean;
}

interface Test {
  readonly group: string;
  readonly words: Words;
  readonly count?: number;
  readonly pipeline?: number;
  readonly setUp?: Words;
}

const ANY_KEY = `key:${RANDOM}`;
const RATE_LIMITER = `local uses = redis.call('INCR', KEYS[1])
if uses == 1 then redis.call('PEXPIRE', KEYS[1], 600000) end
return uses`;

const TESTS: Record<string, Test> = {
  get: { group: 'strings', words: ['GET', ANY_KEY], count: 1_500_000 },
  set: { group: 'strings', words: ['SET', ANY_KEY, VALUE], count: 1_500_000 },
  'set-ex': { group: 'strings', words: ['SET', ANY_KEY, VALUE, 'EX', 3600] },
  incr: { group: 'strings', words: ['INCR', `counter:${RANDOM}`] },
  mget: { group: 'strings', words: ['MGET', ...Array(10).fill(ANY_KEY)], count: 200_000 },
  'get-single': { group: 'single', words: ['GET', ANY_KEY], count: 100_000, pipeline: 1 },
  'set-single': { group: 'single', words: ['SET', ANY_KEY, VALUE], count: 100_000, pipeline: 1 },
  lpush: { group: 'types', words: ['LPUSH', 'list', VALUE] },
  lrange: {
    group: 'types',
    words: ['LRANGE', 'list', 0, 99],
    count: 50_000,
    setUp: ['LPUSH', 'list', ...Array(1000).fill(VALUE)],
  },
  hset: { group: 'types', words: ['HSET', 'hash', `field:${RANDOM}`, VALUE] },
  sadd: { group: 'types', words: ['SADD', 'set', `member:${RANDOM}`] },
  zadd: { group: 'types', words: ['ZADD', 'zset', RANDOM, `member:${RANDOM}`], count: 300_000 },
  xadd: { group: 'types', words: ['XADD', 'stream', '*', 'field', VALUE] },
  evalsha: {
    group: 'scripts',
    words: ['EVALSHA', createHash('sha1').update(RATE_LIMITER).digest('hex'), 1, `limit:${RANDOM}`],
    count: 300_000,
    setUp: ['SCRIPT', 'LOAD', RATE_LIMITER],
  },
};

const HEADINGS = {
  test: 'Test',
  perSecond: 'Respite/s',
  peerPerSecond: 'Peer/s',
  ratio: 'Respite ÷ peer',
  cpuNs: 'Respite cpu (ns)',
  peerCpuNs: 'Peer cpu (ns)',
  cpuRatio: 'Peer ÷ Respite',
};
const MEMORY_HEADINGS = { server: 'Server', bytesAKey: 'Resident bytes a key' };
const SETTLE_MS = 500;

async function fill(server: RunningServer, keys: number): Promise<number> {
  const empty = residentBytes(server);
  await flood(server.port, { step: [['SET', KEY, VALUE]], count: keys });
  await verify(server.port, ['DBSIZE'], keys);
  await sleep(SETTLE_MS);
  return rounded((residentBytes(server) - empty) / keys);
}

/** The servers take turns, so that a slow moment of the machine falls on all of them. */
async function medianSpeeds(servers: readonly RunningServer[], test: Test, options: Options): Promise<Speed[]> {
  const { words, setUp, count = 600_000, pipeline = 16 } = test;
  const run = { words, pipeline, keys: options.keys, count: Math.ceil(count * options.scale) };
  const benchmark = findRedisBenchmark(options.peer[0]);
  const speeds = servers.map((): Speed[] => []);
  if (setUp) await Promise.all(servers.map(({ port }) => ask(port, ...setUp)));
  for (let round = 0; round < options.rounds; round++) {
    for (const [at, { port }] of servers.entries()) speeds[at].push(await runRedisBenchmark(benchmark, port, run));
  }
  return speeds.map((rounds) => ({
    perSecond: median(rounds.map(({ perSecond }) => perSecond)),
    cpuNs: median(rounds.map(({ cpuNs }) => cpuNs)),
  }));
}

function rowOf(test: string, [ours, ...peers]: readonly Speed[]) {
  const peerPerSecond = Math.max(...peers.map(({ perSecond }) => perSecond));
  const peerCpuNs = Math.min(...peers.map(({ cpuNs }) => cpuNs));
  return {
    test,
    perSecond: rounded(ours.perSecond),
    peerPerSecond: rounded(peerPerSecond),
    ratio: rounded(ours.perSecond / peerPerSecond),
    cpuNs: rounded(ours.cpuNs),
    peerCpuNs: rounded(peerCpuNs),
    cpuRatio: rounded(peerCpuNs / ours.cpuNs),
  };
}

async function run(chosen: readonly string[], options: Options): Promise<void> {
  const names = options.peer.map((program) => basename(program));
  const servers = await Promise.all([undefined, ...options.peer].map((program) => startServer({ program })));
  const [memory, speed] = [[], []] as [{ server: string; bytesAKey: number }[], ReturnType<typeof rowOf>[]];
  try {
    for (const [at, server] of ['Respite', ...names].entries()) {
      memory.push({ server, bytesAKey: await fill(servers[at], options.keys) });
    }
    for (const [name, test] of Object.entries(TESTS)) {
      const wanted = chosen.length === 0 || chosen.includes(name) || chosen.includes(test.group);
      if (wanted) speed.push(rowOf(name, await medianSpeeds(servers, test, options)));
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
  if (options.chart) {
    const title = `Commands a second: Respite ÷ ${names.length > 1 ? 'the faster of ' : ''}${names.join(' and ')}`;
    const bars = speed.map(({ test, ratio }) => ({ label: test, ratio }));
    writeFileSync(options.chart, ratioChart(title, bars));
  }
  if (options.json) return console.log(JSON.stringify({ speed, memory }, undefined, 2));
  if (speed.length > 0) report(speed, HEADINGS);
  console.log();
  report(memory, MEMORY_HEADINGS);
}

const choices = new Set([...Object.values(TESTS).map(({ group }) => group), 'memory', ...Object.keys(TESTS)]);

export const workload = new Command('throughput')
  .description('Commands a second, cpu a command and bytes a key beside the best peer. Needs redis-benchmark.')
  .addArgument(new Argument('[test...]', 'groups or tests (default: all)').choices([...choices]))
  .requiredOption('--peer <program...>', 'programs to compare with, such as redis-server')
  .option('--keys <n>', 'different keys', numberBetween(1, 50_000_000), 1_000_000)
  .option('--rounds <n>', 'runs of each test, of which the median counts', numberBetween(1, 25), 3)
  .option('--scale <factor>', 'multiplies the commands of a run', numberBetween(0.001, 100, { whole: false }), 1)
  .option('--chart <file>', 'draw the ratios as an SVG')
  .option('--json', 'print JSON in place of tables')
  .action(run);
