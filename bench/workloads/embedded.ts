import { Command } from 'commander';
import { runContender } from '../support/contenders.ts';
import { numberBetween } from '../support/options.ts';
import { type Row, report } from '../support/report.ts';

interface Options {
  readonly rounds: number;
  readonly servers: number;
  readonly cycles: number;
  readonly peer?: string;
  readonly json?: boolean;
}

type Timing = Record<'firstMs' | 'medianMs', number>;
type Memory = Record<'before' | 'after', Record<'residentMb' | 'liveMb', number>>;

async function run({ rounds, servers, cycles, peer, json }: Options): Promise<void> {
  const rows: Row[] = [];
  const add = (figure: string, value: number): void => void rows.push({ figure, value });
  const ours = await runContender<Timing>('embedded.js', { task: 'cycle', count: rounds });
  add('Start, PING and stop, median (ms)', ours.medianMs);
  add('The first of a process (ms)', ours.firstMs);
  if (peer) {
    const theirs = await runContender<Timing>('embedded.js', { task: 'cycle', count: rounds, peer });
    add('The same with a spawned peer, median (ms)', theirs.medianMs);
    add('Times faster than the peer', theirs.medianMs / ours.medianMs);
  }
  const crowd = await runContender<Memory>('embedded.js', { task: 'crowd', count: servers });
  add(`The whole process with ${servers} servers, resident (MB)`, crowd.after.residentMb);
  add('Heap and buffers a server (MB)', (crowd.after.liveMb - crowd.before.liveMb) / servers);
  const { before, after } = await runContender<Memory>('embedded.js', { task: 'growth', count: cycles });
  add(`Growth of heap and buffers over ${cycles} starts and stops (MB)`, after.liveMb - before.liveMb);
  add('Growth of resident memory over them (MB)', after.residentMb - before.residentMb);
  report(rows, { figure: 'Figure', value: 'Value' }, json);
}

export const workload = new Command('embedded')
  .description('The time and the memory that startServer takes.')
  .option('--rounds <n>', 'timed starts', numberBetween(1, 10_000), 500)
  .option('--servers <n>', 'servers at once', numberBetween(1, 1000), 200)
  .option('--cycles <n>', 'starts and stops to watch for growth', numberBetween(1, 10_000), 2000)
  .option('--peer <program>', 'also time spawning this program, such as redis-server')
  .option('--json', 'print JSON in place of a table')
  .action(run);
