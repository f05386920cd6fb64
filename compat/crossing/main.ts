import { join } from 'node:path';
import { Command, Option } from 'commander';
import { messageOf } from '../../src/base/errors.ts';
import { RELEASE_NAMES, type Release } from '../../src/engine/dialects/releases.ts';
import { Crossing } from './crossing.ts';
import { keepSamples } from './samples.ts';

const { servers, release, samples } = new Command('npm run compat:files --')
  .description('Carries every type between Respite and real servers: as RDB files, payloads and append-only folders.')
  .addOption(
    new Option('--servers <folder>', "a folder with each release's server under its name")
      .env('REDIS_SERVERS')
      .makeOptionMandatory(),
  )
  .addOption(new Option('--release <name...>', 'the releases to cross with (default: all)').choices(RELEASE_NAMES))
  .option('--samples <folder>', 'instead, keep a file and a log of each release here')
  .parse()
  .opts<{ servers: string; release?: Release[]; samples?: string }>();

// Exiting, rather than dying of the signal, ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

let passed = true;
for (const name of release ?? RELEASE_NAMES) {
  const real = { name, program: join(servers, name) };
  if (samples) {
    await keepSamples(real, samples);
    continue;
  }
  for (const [title, check] of await new Crossing(real, name).checks()) {
    const problems = await check().catch((error) => [messageOf(error)]);
    console.log([`${title}: ${problems.length === 0 ? 'identical' : 'different'}`, ...problems].join('\n'));
    passed &&= problems.length === 0;
  }
}
process.stdout.write('', () => process.exit(passed ? 0 : 1));
