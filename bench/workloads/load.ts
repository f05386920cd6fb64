import { Command } from 'commander';
import { freePorts, withServer } from '../../compat/servers/programs.ts';
import { type Measurement, runClosedLoop } from '../support/closed-loop.ts';
import { PROTOCOLS, type Protocol } from '../support/exchanges.ts';
import { numberBetween } from '../support/options.ts';
import { type Row, report } from '../support/report.ts';

interface Options {
  readonly clients: number;
  readonly seconds: number;
  readonly keys: number;
  readonly valueBytes: number;
  readonly peer?: string;
  readonly json?: boolean;
}

const HEADINGS = {
  server: 'Server',
  protocol: 'Protocol',
  requestsPerSecond: 'Requests/s',
  meanMs: 'Mean (ms)',
  p99Ms: 'p99 (ms)',
  errors: 'Errors',
};
/** A prime above any number of keys: stepping by it visits them all, in a scattered order. */
const STRIDE = 1_000_003;
const WARM_UP_SHARE = 0.2;

async function measure(
  port: number,
  protocol: Protocol,
  { clients, seconds, keys, valueBytes }: Options,
): Promise<Measurement> {
  const { read, write } = PROTOCOLS[protocol];
  const pairs = Array.from({ length: keys }, (_, n) => [
    `key:${n}`,
    String(n).padStart(valueBytes, 'v').slice(-valueBytes),
  ]);
  const writes = pairs.map(([key, value]) => write(key, value));
  const reads = pairs.map(([key, value]) => read(key, value));
  const mixFor = (duration: number): Promise<Measurement> => {
    const stopAt = performance.now() + duration * 1000;
    let sent = 0;
    return runClosedLoop(port, clients, () =>
      performance.now() < stopAt ? (sent % 2 ? reads : writes)[((sent++ >> 1) * STRIDE) % keys] : undefined,
    );
  };
  let filled = 0;
  const fill = await runClosedLoop(port, clients, () => writes[filled++]);
  const warmUp = await mixFor(seconds * WARM_UP_SHARE);
  const measured = await mixFor(seconds);
  return { ...measured, errors: fill.errors + warmUp.errors + measured.errors };
}

async function run(options: Options): Promise<void> {
  const rows: Row[] = [];
  const [line, sized] = await freePorts(2);
  await withServer({ flags: ['--line-port', String(line), '--sized-port', String(sized)] }, async ({ port }) => {
    for (const [protocol, each] of Object.entries({ resp: port, line, sized })) {
      rows.push({ server: 'Respite', protocol, ...(await measure(each, protocol as Protocol, options)) });
    }
  });
  if (options.peer) {
    const measured = await withServer({ program: options.peer }, ({ port }) => measure(port, 'resp', options));
    rows.push({ server: 'peer', protocol: 'resp', ...measured });
  }
  report(rows, HEADINGS, options.json);
  if (rows.some(({ errors }) => errors !== 0)) process.exitCode = 1;
}

export const workload = new Command('load')
  .description('Half reads and half writes over each protocol, unpipelined, with every reply checked.')
  .option('--clients <n>', 'connections', numberBetween(1, 5000), 50)
  .option('--seconds <n>', 'how long each protocol is measured', numberBetween(0.01, 120, { whole: false }), 5)
  .option('--keys <n>', 'different keys', numberBetween(1, 1_000_000), 10_000)
  .option('--value-bytes <n>', 'the length of a value', numberBetween(1, 256), 64)
  .option('--peer <program>', 'also measure this program, such as redis-server, over RESP')
  .option('--json', 'print JSON in place of a table')
  .action(run);
