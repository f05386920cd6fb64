import { randomUUID } from 'node:crypto';
import { HOST, withServer } from '../../compat/servers/programs.ts';
import {
  type ComparisonOptions,
  comparePrograms,
  comparison,
  type Figures,
  median,
  secondsOf,
} from '../support/comparison.ts';
import { numberBetween } from '../support/options.ts';
import { report } from '../support/report.ts';

type Options = ComparisonOptions & {
  readonly jobs: number;
  readonly rounds: number;
  readonly host?: string;
  readonly port?: number;
};

const TEXT = 'x'.repeat(4096);
const ADDED_TOGETHER = 100;
const CONCURRENCY = 50;
const CLIENT_WARM_UP_JOBS = 5000;
const BOTH = 'jobs a second, both together';

/** Adds the jobs to a queue with a name of its own, works them off, and deletes that queue. */
async function runJobs(host: string, port: number, jobs: number): Promise<Figures> {
  // Loaded here, so that the other workloads start without it.
  const { Queue, Worker } = await import('bullmq');
  const connection = { host, port, retryStrategy: () => null };
  const name = `bench-${randomUUID()}`;
  const queue = new Queue(name, { connection }).on('error', () => {});
  await queue.waitUntilReady();
  const worker = new Worker(name, async ({ data }) => data.text, {
    connection,
    concurrency: CONCURRENCY,
    autorun: false,
  });

  async function add(): Promise<void> {
    const job = { name: 'job', data: { text: TEXT }, opts: { removeOnComplete: true } };
    for (let added = 0; added < jobs; added += ADDED_TOGETHER) {
      await queue.addBulk(Array(Math.min(ADDED_TOGETHER, jobs - added)).fill(job));
    }
  }

  const workOff = (): Promise<void> =>
    new Promise((resolve, reject) => {
      let completed = 0;
      worker.on('error', reject).on('failed', (_, error) => reject(error));
      worker.on('completed', (_, text) => {
        if (text !== TEXT) reject(new Error('a job came back with another payload'));
        else if (++completed === jobs) resolve();
      });
      worker.run().catch(reject);
    });

  try {
    const [adding, working] = [await secondsOf(add), await secondsOf(workOff)];
    return {
      'jobs added a second': jobs / adding,
      'jobs processed a second': jobs / working,
      [BOTH]: jobs / (adding + working),
    };
  } finally {
    await worker.close();
    await queue.obliterate({ force: true }).finally(() => queue.close());
  }
}

/** The first round is given apart, because it includes the time that Node takes to optimise the server's code. */
function summarise([first, ...later]: readonly Figures[]): Figures {
  const medians = Object.keys(first).map((figure) => [figure, median(later.map((round) => round[figure]))]);
  return { ...Object.fromEntries(medians), 'both together, in the first round': first[BOTH] };
}

/** The servers take turns, so that a slow moment of the machine falls on all of them. */
async function measure(host: string, ports: readonly number[], { jobs, rounds }: Options): Promise<Figures[]> {
  // The client's code has to be optimised too, and no first round is to pay for that.
  await withServer({}, ({ port }) => runJobs(HOST, port, Math.min(jobs, CLIENT_WARM_UP_JOBS)));
  const results = ports.map((): Figures[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, port] of ports.entries()) results[at].push(await runJobs(host, port, jobs));
  }
  return results.map(summarise);
}

async function compare(options: Options): Promise<void> {
  const [ours, theirs] = await withServer({}, (own) =>
    options.peer === undefined
      ? measure(HOST, [own.port], options)
      : withServer({ program: options.peer }, (peer) => measure(HOST, [own.port, peer.port], options)),
  );
  await comparePrograms(options, async (program) => (program === undefined ? ours : theirs));
}

async function run(options: Options): Promise<void> {
  const { host, port } = options;
  if (host === undefined && port === undefined) return compare(options);
  if (port === undefined) throw new Error('--host needs --port');
  if (options.peer) throw new Error('--peer cannot be used with --port');
  const [figures] = await measure(host ?? HOST, [port], options);
  const rows = Object.entries(figures).map(([figure, value]) => ({ figure, value: Math.round(value) }));
  report(rows, { figure: 'Figure', value: `${host ?? HOST}:${port}` }, options.json);
}

export const workload = comparison('bullmq', 'BullMQ jobs with 4 KB payloads, added and then processed.')
  .option('--jobs <n>', 'jobs in a round', numberBetween(1, 1_000_000), 10_000)
  .option('--rounds <n>', 'rounds after the first, of which the median counts', numberBetween(1, 25), 5)
  .option('--host <host>', 'measure a running server, in a queue that is deleted afterwards')
  .option('--port <port>', 'the port of that server', numberBetween(1, 65_535))
  .action(run);
