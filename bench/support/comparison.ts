import { basename } from 'node:path';
import { Command } from 'commander';
import { type RunningServer, withServer } from '../../compat/servers/programs.ts';
import { report } from './report.ts';

export interface ComparisonOptions {
  readonly peer?: string;
  readonly json?: boolean;
}

/** Measurements by their label, which names the unit. */
export type Figures = Record<string, number>;

/** A workload that measures Respite, and then a peer in the same way. */
export const comparison = (name: string, description: string): Command =>
  new Command(name)
    .description(description)
    .option('--peer <program>', 'also measure this program, such as redis-server')
    .option('--json', 'print JSON in place of a table');

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const rounded = (value: number): number =>
  Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3));

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** Calls `measure` for Respite, which has no `program`, then for the peer, and prints the figures side by side. */
export async function comparePrograms(
  { peer, json }: ComparisonOptions,
  measure: (program?: string) => Promise<Figures>,
): Promise<void> {
  const ours = await measure();
  const theirs = peer === undefined ? undefined : await measure(peer);
  const rows = Object.entries(ours).map(([figure, value]) => ({
    figure,
    respite: rounded(value),
    ...(theirs && { peer: rounded(theirs[figure]), ratio: rounded(value / theirs[figure]) }),
  }));
  const peerHeadings = peer === undefined ? {} : { peer: basename(peer), ratio: 'Respite ÷ peer' };
  report(rows, { figure: 'Figure', respite: 'Respite', ...peerHeadings }, json);
}

/** For a workload that needs one fresh server of each kind. */
export const compareServers = (
  options: ComparisonOptions,
  measure: (server: RunningServer) => Promise<Figures>,
  flags: readonly string[] = [],
): Promise<void> => comparePrograms(options, (program) => withServer({ program, flags }, measure));
