// Carries a dataset of every type between Respite and real servers, as files and as DUMP payloads.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { HOST, withServer } from '../servers/programs.ts';
import { Connection, type Words } from '../wire/connection.ts';
import type { Value } from '../wire/value.ts';
import { DATASET, EXACT_PROBES, PROBES } from './dataset.ts';

const { redis, older, samples } = new Command('npx tsx compat/crossing/rdb.ts')
  .requiredOption('--redis <program>', 'redis-server 8.0, with redis-check-rdb beside it')
  .option('--older <program...>', 'servers whose files are only read: Redis 7, Valkey 8', [])
  .option('--samples <folder>', 'keep the file of each server here')
  .parse()
  .opts<{ redis: string; older: string[]; samples?: string }>();

const DIGEST = ['DEBUG', 'DIGEST'];
const dir = mkdtempSync(join(tmpdir(), 'respite-crossing-'));
const file = join(dir, 'dump.rdb');
process.on('exit', () => rmSync(dir, { recursive: true, force: true }));

/** Runs Respite if `program` is undefined. It starts from the file, if there is one. */
function run<Result>(program: string | undefined, work: (server: Connection) => Promise<Result>): Promise<Result> {
  const flags = ['--enable-debug-command', 'yes', ...(program ? ['--sanitize-dump-payload', 'yes'] : [])];
  return withServer({ program, dir, flags }, async ({ port }) => work(await Connection.open({ host: HOST, port })));
}

async function fill(server: Connection, probes: readonly Words[]): Promise<{ name: string; answers: Value[] }> {
  const replies = await server.pipeline([...DATASET, ['SAVE']]);
  const refusals = replies.filter(
    ({ type, text }) => type === 'error' && !text.includes("unknown command 'HPEXPIREAT'"),
  );
  deepStrictEqual(refusals, []);
  const info = (await server.call('INFO', 'server')).text;
  const [, maker, version] =
    /(respite|valkey)_version:(\d+\.\d+)/.exec(info) ?? /(redis)_version:(\d+\.\d+)/.exec(info) ?? [];
  if (samples) copyFileSync(file, join(samples, `${maker}-${version}.rdb`));
  return { name: `${maker} ${version}`, answers: await server.pipeline(probes) };
}

async function restoreAll(source: Connection, target: Connection): Promise<void> {
  await target.call('FLUSHDB');
  for (const { text: key } of (await source.call('KEYS', '*')).items) {
    const [payload, deadline] = await source.pipeline([
      ['DUMP', key],
      ['PEXPIRETIME', key],
    ]);
    await target.call('RESTORE', key, deadline.text.replace('-1', '0'), payload.text, 'ABSTTL');
  }
}

async function cross(from: string | undefined, to: string | undefined, probes: readonly Words[]): Promise<void> {
  rmSync(file, { force: true });
  await run(from, async (source) => {
    const { name, answers } = await fill(source, probes);
    if (!from) execFileSync(join(dirname(redis), 'redis-check-rdb'), [file]);
    await run(to, async (target) => {
      deepStrictEqual(await target.pipeline(probes), answers);
      await restoreAll(source, target);
      deepStrictEqual(await target.pipeline(probes), answers);
    });
    console.log(
      `${name} to ${to ? 'Redis' : 'Respite'}: the file and the payloads arrived whole, digest ${answers[0].text}`,
    );
  });
}

await cross(undefined, redis, [DIGEST, ...PROBES, ...EXACT_PROBES]);
await cross(redis, undefined, [DIGEST, ...PROBES, ...EXACT_PROBES]);
// Older releases lack some of the probes, so the answers that count are Redis 8.0's from the same file.
for (const program of older) {
  rmSync(file, { force: true });
  const { name } = await run(program, (server) => fill(server, []));
  const ask = (server: Connection): Promise<Value[]> => server.pipeline([DIGEST, ...PROBES, ...EXACT_PROBES]);
  const answers = await run(redis, ask);
  deepStrictEqual(await run(undefined, ask), answers);
  console.log(`${name} to Respite: the file loaded as in Redis, digest ${answers[0].text}`);
}
