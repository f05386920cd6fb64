import { basename, join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../src/base/errors.ts';
import { RELEASE_NAMES, type Release } from '../src/engine/dialects/releases.ts';
import type { CommandGroup } from '../src/engine/groups.ts';
import { fuzz } from './fuzz/fuzz.ts';
import { caseStems } from './replay/cases.ts';
import { recordCommandFacts } from './replay/command-facts.ts';
import { recordParameterFacts } from './replay/parameters.ts';
import { playerInProcess, playerOn } from './replay/play.ts';
import { BASE_RELEASE } from './replay/recorded-files.ts';
import { record } from './replay/recordings.ts';
import { replayAndReport } from './replay/report.ts';
import { recordReportFields } from './replay/report-fields.ts';
import { spawnRedis } from './servers/redis.ts';
import { attach, type Target } from './servers/target.ts';
import { respiteCommands } from './table.ts';

interface Options {
  record?: boolean;
  fuzz?: boolean;
  release?: Release;
  redis?: string;
  servers?: string;
  host?: string;
  port?: number;
  flush?: boolean;
  seed: number;
  count: number;
  group?: CommandGroup[];
  events?: string;
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

const programFor = (release: Release, { redis, servers }: Options): string =>
  redis ?? (servers ? join(servers, release) : 'redis-server');

async function chooseServer(release: Release, options: Options): Promise<Target | undefined> {
  const { host = '127.0.0.1', port = 6379, flush = false } = options;
  if (options.host === undefined && options.port === undefined) {
    return options.record || options.fuzz ? spawnRedis(programFor(release, options)) : undefined;
  }
  const target = await attach({ host, port }, flush);
  console.log(`Using ${host}:${port}. Its keys, scripts and functions are deleted before each case.`);
  return target;
}

function chooseStems(names: readonly string[]): string[] {
  const known = caseStems();
  const stems = names.map((name) => basename(name, '.cases'));
  const unknown = stems.find((stem) => !known.includes(stem));
  if (unknown) throw new Error(`there is no compat/cases/${unknown}.cases`);
  return stems.length > 0 ? stems : known;
}

/** Refuses to store one release's replies under the name of another. */
async function expectRelease(server: Target, release: Release): Promise<void> {
  const { text } = await server.call('INFO', 'server');
  const [product, version] = release.split('-');
  const isValkey = text.includes('valkey_version:');
  if (text.includes(`${product}_version:${version}.`) && isValkey === (product === 'valkey')) return;
  throw new Error(`that server is not ${release}: name it with --release`);
}

async function recordAll(stems: readonly string[], server: Target, release: Release): Promise<boolean> {
  await expectRelease(server, release);
  await recordParameterFacts(server, release);
  await recordCommandFacts(server, release);
  await recordReportFields(server, release);
  for (const stem of stems) await record(stem, playerOn(server), release);
  console.log(`Recorded ${stems.length} files of cases from ${release}.`);
  return true;
}

async function runOn(release: Release, stems: readonly string[], options: Options): Promise<boolean> {
  const target = await chooseServer(release, options);
  if (!target) return replayAndReport(stems, playerInProcess(release), release);
  try {
    if (options.record) return await recordAll(stems, target, release);
    if (options.fuzz) return await fuzz(target, { ...options, release, groups: options.group });
    return await replayAndReport(stems, playerOn(target), release);
  } finally {
    // A server that has died cannot be reset, and the error that tells of its death matters more.
    await target.reset().catch(() => {});
  }
}

async function run(names: readonly string[], options: Options): Promise<boolean> {
  const stems = chooseStems(names);
  const passed = await runOn(options.release ?? BASE_RELEASE, stems, options);
  const recordsAll = options.record && options.servers && !options.release && !options.redis && !options.port;
  const others = recordsAll ? RELEASE_NAMES.filter((release) => release !== BASE_RELEASE) : [];
  await Promise.all(others.map((release) => runOn(release, stems, options)));
  return passed;
}

const program = new Command('npm run compat --')
  .description("Compares a server's replies with real Redis's. By default it replays the recordings against Respite.")
  .argument('[stem...]', 'files in compat/cases (default: all)')
  .addOption(new Option('--record', "store real Redis's replies in compat/recorded").conflicts('fuzz'))
  .option('--fuzz', 'compare Respite with a live Redis on random commands')
  .addOption(
    new Option('--release <name>', `the release to compare with (default: ${BASE_RELEASE})`).choices(RELEASE_NAMES),
  )
  .addOption(new Option('--redis <path>', 'the server to start (default: redis-server)').env('REDIS_SERVER'))
  .addOption(
    new Option('--servers <folder>', "a folder with each release's server under its name; --record takes all").env(
      'REDIS_SERVERS',
    ),
  )
  .option('--host <host>', 'use a running server, which gets flushed')
  .option('--port <port>', 'the port of that server', wholeNumber)
  .option('--flush', 'use that server even if it holds data')
  .option('--seed <number>', 'the seed of --fuzz', wholeNumber, 1)
  .option('--count <number>', 'how many commands --fuzz compares', wholeNumber, 100_000)
  .option('--events <classes>', 'with --fuzz, also compare these keyspace events, as in notify-keyspace-events')
  .addOption(
    new Option('--group <group...>', 'fuzz only these groups').choices([...respiteCommands().groups.byName.keys()]),
  )
  .parse();

// Exiting, rather than dying of the signal, ends the redis-server that was started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const passed = await run(program.args, program.opts<Options>()).catch((error) => {
  console.error(`compat: ${messageOf(error)}`);
  return false;
});
process.stdout.write('', () => process.exit(passed ? 0 : 1));
