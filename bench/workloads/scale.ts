import type { RunningServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, compareServers, comparison, type Figures } from '../support/comparison.ts';
import { flood, KEY, scattered, VALUE } from '../support/flood.ts';
import { cpuNanosecondsOf, longestPauseMs, residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { verify } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly keys: number };

const MULTIPLES = [1, 10, 20];
const SET = ['SET', KEY, VALUE];

async function measure(server: RunningServer, base: number): Promise<Figures> {
  const { port } = server;
  const empty = residentBytes(server);
  const figures: Figures = {};
  let loaded = 0;
  for (const keys of MULTIPLES.map((multiple) => multiple * base)) {
    const label = `${keys.toLocaleString('en-US')} keys`;
    const growth = { step: [SET], count: keys - loaded, numberOf: (index: number) => loaded + index };
    figures[`${label}: longest pause in loading (ms)`] = await longestPauseMs(port, () => flood(port, growth));
    loaded = keys;
    await verify(port, ['DBSIZE'], keys);
    for (const words of [['GET', KEY], SET]) {
      const use = { step: [words], count: base, numberOf: scattered(keys) };
      figures[`${label}: cpu a ${words[0]} (ns)`] = (await cpuNanosecondsOf(port, () => flood(port, use))) / base;
    }
    figures[`${label}: resident bytes a key`] = (residentBytes(server) - empty) / keys;
  }
  return figures;
}

export const workload = comparison('scale', 'Cost a command, bytes a key and the longest pause as the keys multiply.')
  .option('--keys <n>', 'keys at first; then 10 and 20 times as many', numberBetween(1, 5_000_000), 1_000_000)
  .action((options: Options) => compareServers(options, (server) => measure(server, options.keys)));
