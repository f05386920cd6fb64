import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunningServer } from '../../compat/servers/programs.ts';
import { ask, exchange, withSockets } from './sockets.ts';

export const MEGABYTE = 1024 * 1024;

/** As the operating system counts it. */
export function residentBytes({ pid }: RunningServer): number {
  const status = `/proc/${pid}/status`;
  const kilobytes = existsSync(status)
    ? /VmRSS:\s+(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]
    : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' });
  return Number(kilobytes) * 1024;
}

export async function infoNumber(port: number, section: string, field: string): Promise<number> {
  const value = new RegExp(`^${field}:(.+)\r`, 'm').exec(String(await ask(port, 'INFO', section)))?.[1];
  if (value === undefined) throw new Error(`INFO ${section} has no ${field}`);
  return Number(value);
}

const cpuSeconds = async (port: number): Promise<number> =>
  (await infoNumber(port, 'cpu', 'used_cpu_user')) + (await infoNumber(port, 'cpu', 'used_cpu_sys'));

/** The processor time that all of the server's threads use during `work`. */
export async function cpuNanosecondsOf(port: number, work: () => Promise<unknown>): Promise<number> {
  const before = await cpuSeconds(port);
  await work();
  return ((await cpuSeconds(port)) - before) * 1e9;
}

/** The longest that another client, which sends PING every millisecond, waits for a reply during `work`. */
export const longestPauseMs = (port: number, work: () => Promise<unknown>): Promise<number> =>
  withSockets(port, 1, async ([socket]) => {
    let longest = 0;
    let working = true;
    const watch = async (): Promise<void> => {
      while (working) {
        const sentAt = performance.now();
        await exchange(socket, 'PING');
        longest = Math.max(longest, performance.now() - sentAt);
        await sleep(1);
      }
    };
    const stopWatching = (): void => {
      working = false;
    };
    await Promise.all([watch(), work().finally(stopWatching)]);
    return longest;
  });
