import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Command } from 'commander';
import { HOST, type RunningServer, withServer } from '../../compat/servers/programs.ts';
import { Connection } from '../../compat/wire/connection.ts';
import { type Measurement, runClosedLoop } from '../support/closed-loop.ts';
import { PROTOCOLS } from '../support/exchanges.ts';
import { numberBetween } from '../support/options.ts';
import { type Row, report } from '../support/report.ts';

interface Options {
  readonly keys: number;
  readonly valueBytes: number;
  readonly clients: number;
  readonly seconds: number;
  readonly peer?: string;
  readonly json?: boolean;
}

const HEADINGS = {
  server: 'Server',
  saveMs: 'SAVE (ms)',
  loadMs: 'Load (ms)',
  fileMb: 'File (MB)',
  p99Ms: 'p99 (ms)',
  savingP99Ms: 'p99 during BGSAVE (ms)',
  errors: 'Errors',
};
const BATCH = 1000;
/** A prime above any number of keys: stepping by it visits them all, in a scattered order. */
const STRIDE = 10_000_019;
const POLL_MS = 10;

/** Half digits that hardly compress, and half padding. */
function pairOf(n: number, valueBytes: number): [string, string] {
  let value = '';
  for (let i = 1; value.length < valueBytes / 2; i++)
    value += (Math.imul(n + i, 0x9e3779b1 + 2 * i) >>> 0).toString(36);
  return [`key:${n}`, value.padEnd(valueBytes, '.').slice(0, valueBytes)];
}

async function fill(control: Connection, { keys, valueBytes }: Options): Promise<void> {
  for (let first = 0; first < keys; first += BATCH) {
    const pairs = Array.from({ length: Math.min(BATCH, keys - first) }, (_, n) => pairOf(first + n, valueBytes));
    await control.call('MSET', ...pairs.flat());
  }
}

async function mix(
  port: number,
  { clients, keys, valueBytes }: Options,
  until: Promise<unknown>,
): Promise<Measurement> {
  const { read, write } = PROTOCOLS.resp;
  let sent = 0;
  let over = false;
  const measuring = runClosedLoop(port, clients, () =>
    over ? undefined : (sent % 2 ? read : write)(...pairOf((sent++ * STRIDE) % keys, valueBytes)),
  );
  await until.finally(() => {
    over = true;
  });
  return measuring;
}

/** One background save after another, for at least that long. */
async function keepSaving(control: Connection, seconds: number): Promise<void> {
  const stopAt = performance.now() + seconds * 1000;
  const says = async (field: string): Promise<boolean> =>
    (await control.call('INFO', 'persistence')).text.includes(field);
  while (performance.now() < stopAt) {
    await control.call('BGSAVE');
    while (await says('rdb_bgsave_in_progress:1')) await setTimeout(POLL_MS);
    if (!(await says('rdb_last_bgsave_status:ok'))) throw new Error('BGSAVE failed');
  }
}

async function measureSaving({ port }: RunningServer, options: Options): Promise<Row> {
  const control = await Connection.open({ host: HOST, port });
  await fill(control, options);
  const began = performance.now();
  if ((await control.call('SAVE')).text !== 'OK') throw new Error('SAVE failed');
  const saveMs = Math.round(performance.now() - began);
  await mix(port, options, setTimeout(options.seconds * 200));
  const calm = await mix(port, options, setTimeout(options.seconds * 1000));
  const saving = await mix(port, options, keepSaving(control, options.seconds));
  return { saveMs, p99Ms: calm.p99Ms, savingP99Ms: saving.p99Ms, errors: calm.errors + saving.errors };
}

async function measure(program: string | undefined, options: Options): Promise<Row> {
  const dir = mkdtempSync(join(tmpdir(), 'respite-bench-'));
  try {
    const saving = await withServer({ program, dir }, (server) => measureSaving(server, options));
    const loadMs = await withServer({ program, dir }, async ({ port, startMs }) => {
      const size = await (await Connection.open({ host: HOST, port })).call('DBSIZE');
      if (Number(size.text) !== options.keys) throw new Error(`only ${size.text} keys were loaded`);
      return Math.round(startMs);
    });
    return {
      server: program ? 'peer' : 'Respite',
      ...saving,
      loadMs,
      fileMb: statSync(join(dir, 'dump.rdb')).size / 1e6,
    };
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

async function run(options: Options): Promise<void> {
  const rows = [await measure(undefined, options)];
  if (options.peer) rows.push(await measure(options.peer, options));
  report(rows, HEADINGS, options.json);
  if (rows.some(({ errors }) => errors !== 0)) process.exitCode = 1;
}

export const workload = new Command('snapshots')
  .description('SAVE, a whole start from the file, and the p99 of reads and writes with and without BGSAVE.')
  .option('--keys <n>', 'string keys', numberBetween(1, 10_000_000), 1_000_000)
  .option('--value-bytes <n>', 'the length of a value', numberBetween(1, 256), 64)
  .option('--clients <n>', 'connections', numberBetween(1, 5000), 50)
  .option('--seconds <n>', 'how long each p99 is measured', numberBetween(0.01, 120, { whole: false }), 5)
  .option('--peer <program>', 'also measure this program, such as redis-server')
  .option('--json', 'print JSON in place of a table')
  .action(run);
