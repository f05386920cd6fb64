// Carries a dataset of every type between Respite and Redis as append-only files.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { HOST, withServer } from '../servers/programs.ts';
import { Connection, type Words } from '../wire/connection.ts';
import { DATASET, EXACT_PROBES, PROBES } from './dataset.ts';

const { redis, samples } = new Command('npx tsx compat/crossing/aof.ts')
  .requiredOption('--redis <program>', 'redis-server 8.0, with redis-check-aof beside it')
  .option('--samples <folder>', 'keep a log of each server here')
  .parse()
  .opts<{ redis: string; samples?: string }>();

type Base = 'empty' | 'RDB' | 'command';

const QUESTIONS = [['DEBUG', 'DIGEST'], ...PROBES, ...EXACT_PROBES];
const FLAGS = ['--enable-debug-command', 'yes', '--appendonly', 'yes', '--appendfsync', 'always'];
const AFTER_THE_BASE: readonly Words[] = [
  ['EVAL', "redis.call('INCR', 'scripted') redis.call('INCRBYFLOAT', 'scripted', '0.5')", '0'],
  ['RPUSH', 'list:small', 'late'],
];
const dir = mkdtempSync(join(tmpdir(), 'respite-crossing-'));
const folder = join(dir, 'appendonlydir');
process.on('exit', () => rmSync(dir, { recursive: true, force: true }));

/** Runs Respite if `program` is undefined, and kills it in the end. */
function run<Result>(program: string | undefined, work: (server: Connection) => Promise<Result>): Promise<Result> {
  return withServer({ program, dir, flags: FLAGS }, async ({ port }) =>
    work(await Connection.open({ host: HOST, port })),
  );
}

async function fill(server: Connection, base: Base): Promise<void> {
  await server.pipeline([['CONFIG', 'SET', 'aof-use-rdb-preamble', base === 'command' ? 'no' : 'yes'], ...DATASET]);
  if (base !== 'empty') await server.call('BGREWRITEAOF');
  while ((await server.call('INFO', 'persistence')).text.includes('aof_rewrite_in_progress:1')) await sleep(10);
  await server.pipeline(AFTER_THE_BASE);
}

const ask = (server: Connection) => server.pipeline(QUESTIONS);

/** Both servers load the log, because Redis's own replay changes some figures of consumer groups. */
async function cross(from: string | undefined, base: Base): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const digest = await run(from, (server) => fill(server, base).then(() => server.call('DEBUG', 'DIGEST')));
  execFileSync(join(dirname(redis), 'redis-check-aof'), [join(folder, 'appendonly.aof.manifest')]);
  if (samples && base === 'RDB')
    cpSync(folder, join(samples, from ? 'redis-8.0-aof' : 'respite-0.1-aof'), { recursive: true });
  const answers = await run(redis, ask);
  deepStrictEqual(answers[0], digest);
  deepStrictEqual(await run(undefined, ask), answers);
  console.log(`${from ? 'Redis' : 'Respite'}'s log, ${base} base: both load it whole, digest ${digest.text}`);
}

for (const base of ['empty', 'RDB'] as const) await cross(undefined, base);
for (const base of ['empty', 'RDB', 'command'] as const) await cross(redis, base);
