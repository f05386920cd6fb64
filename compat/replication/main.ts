import { join } from 'node:path';
import { Command, Option } from 'commander';
import { messageOf } from '../../src/base/errors.ts';
import { RELEASE_NAMES, type Release } from '../../src/engine/dialects/releases.ts';
import { checkPairs } from './pairs.ts';
import { checkSentinel } from './sentinel.ts';

interface Options {
  servers: string;
  release?: Release[];
  emulate: boolean;
  sentinel: boolean;
  seed: number;
  rounds: number;
}

const options = new Command('npm run compat:replication --')
  .description('Replicates random workloads between Respite and real servers, both ways, and compares their data.')
  .addOption(
    new Option('--servers <folder>', "a folder with each release's server under its name")
      .env('REDIS_SERVERS')
      .makeOptionMandatory(),
  )
  .addOption(new Option('--release <name...>', 'the releases to replicate with (default: all)').choices(RELEASE_NAMES))
  .option('--emulate', 'let Respite emulate the release at the other end', false)
  .option('--seed <number>', 'the seed of the workload', Number, 1)
  .option('--rounds <number>', 'how many sequences of commands to run and compare', Number, 50)
  .option('--sentinel', "instead, let the first release's Sentinels fail over between Respite nodes", false)
  .parse()
  .opts<Options>();

async function run(): Promise<boolean> {
  const { servers, release: releases = RELEASE_NAMES, sentinel, seed, rounds } = options;
  if (!Number.isInteger(seed) || !(rounds >= 1)) throw new Error('--seed and --rounds take whole numbers');
  if (sentinel) return checkSentinel(join(servers, releases[0]));
  let passed = true;
  for (const release of releases) {
    passed = (await checkPairs({ ...options, release, program: join(servers, release) })) && passed;
  }
  return passed;
}

// Each server that is started adds a listener that ends it.
process.setMaxListeners(0);
// Exiting, rather than dying of the signal, ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const passed = await run().catch((error) => {
  console.error(`compat: ${messageOf(error)}`);
  return false;
});
process.stdout.write('', () => process.exit(passed ? 0 : 1));
