import { Command, Option } from 'commander';
import { messageOf } from '../../src/base/errors.ts';
import { checkPairs } from './pairs.ts';
import { checkSentinel } from './sentinel.ts';

const { redis, sentinel, oneWay, seed, rounds } = new Command('npm run compat:replication --')
  .description('Replicates random workloads between Respite and a real Redis, and compares their data.')
  .addOption(new Option('--redis <path>', 'the redis-server to start').env('REDIS_SERVER').default('redis-server'))
  .option('--one-way', 'only let Respite follow, for a server that cannot read the snapshots of Redis 8', false)
  .option('--seed <number>', 'the seed of the workload', Number, 1)
  .option('--rounds <number>', 'how many sequences of commands to run and compare', Number, 50)
  .option('--sentinel', 'instead, let real Sentinels fail over between Respite nodes', false)
  .parse()
  .opts<{ redis: string; sentinel: boolean; oneWay: boolean; seed: number; rounds: number }>();

async function run(): Promise<boolean> {
  if (!Number.isInteger(seed) || !(rounds >= 1)) throw new Error('--seed and --rounds take whole numbers');
  return sentinel ? checkSentinel(redis) : checkPairs(redis, seed, rounds, oneWay);
}

// Exiting, rather than dying of the signal, ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const passed = await run().catch((error) => {
  console.error(`compat: ${messageOf(error)}`);
  return false;
});
process.stdout.write('', () => process.exit(passed ? 0 : 1));
