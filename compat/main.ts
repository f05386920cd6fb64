import { basename } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../src/base/errors.ts';
import { COMMAND_GROUPS, type CommandGroup } from '../src/engine/definition.ts';
import { fuzz } from './fuzz/fuzz.ts';
import { caseStems } from './replay/cases.ts';
import { recordCommandFacts } from './replay/command-facts.ts';
import { playerOn, playInProcess } from './replay/play.ts';
import { record } from './replay/recordings.ts';
import { replayAndReport } from './replay/report.ts';
import { recordReportFields } from './replay/report-fields.ts';
import { spawnRedis } from './servers/redis.ts';
import { attach, type Target } from './servers/target.ts';
import { respiteCommands } from './table.ts';

interface Options {
  record?: boolean;
  fuzz?: boolean;
  redis: string;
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

async function chooseServer(options: Options): Promise<Target | undefined> {
  const { host = '127.0.0.1', port = 6379, flush = false } = options;
  if (options.host === undefined && options.port === undefined) {
    return options.record || options.fuzz ? spawnRedis(options.redis) : undefined;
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

async function recordAll(stems: readonly string[], redis: Target): Promise<boolean> {
  await recordCommandFacts(redis);
  await recordReportFields(redis);
  for (const stem of stems) {
    await record(stem, playerOn(redis));
    console.log(`Recorded ${stem}.`);
  }
  return true;
}

async function run(names: readonly string[], options: Options): Promise<boolean> {
  const stems = chooseStems(names);
  const target = await chooseServer(options);
  if (!target) return replayAndReport(stems, playInProcess, respiteCommands());
  try {
    if (options.record) return await recordAll(stems, target);
    if (options.fuzz) return await fuzz(target, { ...options, groups: options.group });
    return await replayAndReport(stems, playerOn(target), respiteCommands());
  } finally {
    // A server that has died cannot be reset, and the error that tells of its death matters more.
    await target.reset().catch(() => {});
  }
}

const program = new Command('npm run compat --')
  .description("Compares a server's replies with real Redis's. By default it replays the recordings against Respite.")
  .argument('[stem...]', 'files in compat/cases (default: all)')
  .addOption(new Option('--record', "store real Redis's replies in compat/recorded").conflicts('fuzz'))
  .option('--fuzz', 'compare Respite with a live Redis on random commands')
  .addOption(new Option('--redis <path>', 'the redis-server to start').env('REDIS_SERVER').default('redis-server'))
  .option('--host <host>', 'use a running server, which gets flushed')
  .option('--port <port>', 'the port of that server', wholeNumber)
  .option('--flush', 'use that server even if it holds data')
  .option('--seed <number>', 'the seed of --fuzz', wholeNumber, 1)
  .option('--count <number>', 'how many commands --fuzz compares', wholeNumber, 100_000)
  .option('--events <classes>', 'with --fuzz, also compare these keyspace events, as in notify-keyspace-events')
  .addOption(new Option('--group <group...>', 'fuzz only these groups').choices(Object.keys(COMMAND_GROUPS)))
  .parse();

// Exiting, rather than dying of the signal, ends the redis-server that was started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const passed = await run(program.args, program.opts<Options>()).catch((error) => {
  console.error(`compat: ${messageOf(error)}`);
  return false;
});
process.stdout.write('', () => process.exit(passed ? 0 : 1));
