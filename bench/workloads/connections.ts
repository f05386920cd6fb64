import type { RunningServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, compareServers, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { floodOver, KEY, scattered, VALUE } from '../support/flood.ts';
import { cpuNanosecondsOf, residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly clients: number };

const REQUESTS_A_CLIENT = 20;
/** For the connections that read the server's figures. */
const SPARE_CLIENTS = 10;

function measure(server: RunningServer, clients: number): Promise<Figures> {
  const empty = residentBytes(server);
  const began = performance.now();
  const count = clients * REQUESTS_A_CLIENT;
  const writes = { step: [['SET', KEY, VALUE]], count, numberOf: scattered(1000), pipeline: 1 };
  return withSockets(server.port, clients, async (sockets) => {
    const connectMs = performance.now() - began;
    let seconds = 0;
    const cpu = await cpuNanosecondsOf(server.port, async () => {
      seconds = await secondsOf(() => floodOver(sockets, writes));
    });
    return {
      'to connect them all (ms)': connectMs,
      'SETs a second': count / seconds,
      'cpu a SET (ns)': cpu / count,
      'resident bytes a connection': (residentBytes(server) - empty) / clients,
    };
  });
}

export const workload = comparison('connections', 'Many connections, each with one SET in flight.')
  .option('--clients <n>', 'connections; `ulimit -Hn` must be higher', numberBetween(1, 25_000), 10_000)
  .action((options: Options) => {
    const flags = ['--maxclients', String(options.clients + SPARE_CLIENTS)];
    return compareServers(options, (server) => measure(server, options.clients), flags);
  });
