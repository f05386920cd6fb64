import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { withServer } from '../../compat/servers/programs.ts';
import {
  type ComparisonOptions,
  comparePrograms,
  comparison,
  type Figures,
  median,
  secondsOf,
} from '../support/comparison.ts';
import { numberBetween } from '../support/options.ts';
import { withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly rounds: number };

const firstPongMs = (program?: string): Promise<number> =>
  withServer({ program }, async ({ port, startMs }) => {
    const connectAndPing = (): Promise<void> => withSockets(port, 1, async () => {});
    return startMs + 1000 * (await secondsOf(connectAndPing));
  });

async function measure(program: string | undefined, rounds: number): Promise<Figures> {
  const [starts, bareStarts]: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    starts.push(await firstPongMs(program));
    bareStarts.push(1000 * (await secondsOf(() => once(spawn(process.execPath, ['-e', '0']), 'exit'))));
  }
  return {
    'to the first PONG (ms)': median(starts),
    'node -e 0 (ms)': median(bareStarts),
    'times node -e 0': median(starts) / median(bareStarts),
  };
}

export const workload = comparison('start', 'From the start of the program to its first PONG, beside a bare Node.')
  .option('--rounds <n>', 'starts, of which the median counts', numberBetween(1, 1000), 11)
  .action((options: Options) => comparePrograms(options, (program) => measure(program, options.rounds)));
