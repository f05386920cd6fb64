import { Argument, Command } from 'commander';
import { withServer } from '../../compat/servers/programs.ts';
import { rounded } from '../support/comparison.ts';
import { flood, KEY, N, VALUE } from '../support/flood.ts';
import { cpuNanosecondsOf, residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { report } from '../support/report.ts';
import { ask, type Words } from '../support/sockets.ts';

interface Options {
  readonly items: number;
  readonly json?: boolean;
}

interface Kind {
  readonly add: Words;
  readonly setUp?: (items: number) => Words;
}

const MEMBER = `member:${N}`;
/** A number without leading zeros. */
const NUMBER = `1${N}`;

const KINDS: Record<string, Kind> = {
  strings: { add: ['SET', KEY, VALUE, 'EX', 3600] },
  list: { add: ['RPUSH', 'large', MEMBER] },
  hash: { add: ['HSET', 'large', MEMBER, VALUE] },
  set: { add: ['SADD', 'large', MEMBER] },
  'sorted-set': { add: ['ZADD', 'large', N, MEMBER] },
  stream: { add: ['XADD', 'large', '*', 'field', MEMBER] },
  array: { add: ['ARINSERT', 'large', MEMBER] },
  'json-documents': { add: ['JSON.SET', KEY, '$', `{"name":"${MEMBER}","visits":${NUMBER}}`] },
  'json-array': { add: ['JSON.ARRAPPEND', 'large', '.', `"${MEMBER}"`], setUp: () => ['JSON.SET', 'large', '$', '[]'] },
  'json-object': { add: ['JSON.SET', 'large', `$.m${N}`, NUMBER], setUp: () => ['JSON.SET', 'large', '$', '{}'] },
  bloom: { add: ['BF.ADD', 'large', MEMBER], setUp: (items) => ['BF.RESERVE', 'large', 0.01, items] },
  cuckoo: { add: ['CF.ADD', 'large', MEMBER], setUp: (items) => ['CF.RESERVE', 'large', 2 * items] },
  't-digest': { add: ['TDIGEST.ADD', 'large', NUMBER], setUp: () => ['TDIGEST.CREATE', 'large'] },
  'time-series': { add: ['TS.ADD', KEY, 1, NUMBER, 'LABELS', 'sensor', MEMBER] },
  'time-series-samples': { add: ['TS.ADD', 'large', NUMBER, NUMBER] },
  'vector-set': { add: ['VADD', 'large', 'VALUES', 4, NUMBER, 1, 2, 3, MEMBER] },
  suggestions: { add: ['FT.SUGADD', 'large', MEMBER, 1] },
};

const HEADINGS = {
  kind: 'Kind',
  cpuNs: 'Cpu an item (ns)',
  cpuRatio: 'At ten times the items',
  bytes: 'Resident bytes an item',
  bytesRatio: 'At ten times the items',
};

const costOf = ({ add, setUp }: Kind, count: number): Promise<{ cpuNs: number; bytes: number }> =>
  withServer({}, async (server) => {
    const { port } = server;
    const empty = residentBytes(server);
    if (setUp) await ask(port, ...setUp(count));
    const cpuNs = await cpuNanosecondsOf(port, () => flood(port, { step: [add], count }));
    return { cpuNs: cpuNs / count, bytes: (residentBytes(server) - empty) / count };
  });

async function run(chosen: readonly string[], { items, json }: Options): Promise<void> {
  const rows = [];
  for (const kind of chosen.length > 0 ? chosen : Object.keys(KINDS)) {
    const [usual, large] = [await costOf(KINDS[kind], items), await costOf(KINDS[kind], items * 10)];
    rows.push({
      kind,
      cpuNs: rounded(usual.cpuNs),
      cpuRatio: rounded(large.cpuNs / usual.cpuNs),
      bytes: rounded(usual.bytes),
      bytesRatio: rounded(large.bytes / usual.bytes),
    });
  }
  report(rows, HEADINGS, json);
}

export const workload = new Command('growth')
  .description('The time and memory that an item of each type takes, and their ratios at ten times as many items.')
  .addArgument(new Argument('[kind...]', 'default: all').choices(Object.keys(KINDS)))
  .option('--items <n>', 'the smaller number of items', numberBetween(1, 5_000_000), 300_000)
  .option('--json', 'print JSON in place of a table')
  .action(run);
