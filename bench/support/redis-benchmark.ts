import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { HOST } from '../../compat/servers/programs.ts';
import { cpuNanosecondsOf } from './gauges.ts';
import type { Words } from './sockets.ts';

/** redis-benchmark puts a random number below `keys` in its place. */
export const RANDOM = '__rand_int__';

export interface Run {
  readonly words: Words;
  readonly count: number;
  readonly keys: number;
  readonly pipeline: number;
}

export interface Speed {
  readonly perSecond: number;
  readonly cpuNs: number;
}

/** The one beside the peer's program, or else the one on the PATH. */
export function findRedisBenchmark(peer = ''): string {
  const beside = join(dirname(peer), 'redis-benchmark');
  return existsSync(beside) ? beside : 'redis-benchmark';
}

/** With 50 clients. It fails at an error reply. */
export async function runRedisBenchmark(program: string, port: number, run: Run): Promise<Speed> {
  const args = ['-h', HOST, '-p', port, '-c', 50, '-n', run.count, '-r', run.keys, '-P', run.pipeline, '--csv'];
  let csv = '';
  const cpu = await cpuNanosecondsOf(port, async () => {
    csv = (await promisify(execFile)(program, [...args, ...run.words].map(String))).stdout;
  });
  // The first column is the command, with any quotes in it unescaped. The rate and six latencies follow.
  const perSecond = csv.trim().split('","').at(-7);
  return { perSecond: Number(perSecond), cpuNs: cpu / run.count };
}
