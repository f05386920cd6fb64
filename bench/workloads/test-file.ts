import { withServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, comparison, median, rounded } from '../support/comparison.ts';
import { runContender } from '../support/contenders.ts';
import { numberBetween } from '../support/options.ts';
import { report } from '../support/report.ts';

type Options = ComparisonOptions & { readonly rounds: number; readonly mock?: string };
type Client = 'respite' | 'peer' | 'mock';

const CALLS = { coldCalls: 2000, warmCalls: 20_000 };
const PHASES = {
  ready: 'Loading, starting, and a first script',
  cold: 'Cold: that, and 2,000 awaited calls',
  warm: 'Warm: 20,000 more calls',
};
type Phase = keyof typeof PHASES;
type Times = Record<Phase, number>;

const HEADINGS: Record<Client, Record<string, string>> = {
  respite: { phase: 'Phase', respite: 'Respite (ms)' },
  peer: { peer: 'Running peer (ms)', peerRatio: 'Peer ÷ Respite' },
  mock: { mock: 'ioredis-mock (ms)', mockRatio: 'Mock ÷ Respite' },
};

/** The clients take turns, so that a slow moment of the machine falls on all of them. */
async function measure(clients: readonly Client[], { rounds, mock }: Options, port?: number): Promise<Times[][]> {
  const times = clients.map((): Times[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, client] of clients.entries()) {
      times[at].push(await runContender<Times>('test-file.js', { client, port, mockFolder: mock, ...CALLS }));
    }
  }
  return times;
}

async function run(options: Options): Promise<void> {
  const { peer, mock, json } = options;
  const clients: Client[] = ['respite', ...(peer ? (['peer'] as const) : []), ...(mock ? (['mock'] as const) : [])];
  const times = await (peer
    ? withServer({ program: peer }, ({ port }) => measure(clients, options, port))
    : measure(clients, options));
  const rows = (Object.keys(PHASES) as Phase[]).map((phase) => {
    const medians = times.map((rounds) => median(rounds.map((round) => round[phase])));
    const cells = clients.flatMap((client, at) => [
      [client, rounded(medians[at])],
      ...(at > 0 ? [[`${client}Ratio`, rounded(medians[at] / medians[0])]] : []),
    ]);
    return { phase: PHASES[phase], ...Object.fromEntries(cells) };
  });
  report(rows, Object.assign({}, ...clients.map((client) => HEADINGS[client])), json);
}

export const workload = comparison(
  'test-file',
  'What one test file pays in a new process, with respite-server/ioredis.',
)
  .option('--mock <folder>', 'also measure the ioredis-mock that is installed in this folder')
  .option('--rounds <n>', 'processes of each kind, of which the median counts', numberBetween(1, 99), 9)
  .action(run);
