import { randomUUID } from 'node:crypto';
import { type ComparisonOptions, compareServers, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { numberBetween } from '../support/options.ts';
import { report } from '../support/report.ts';
import { HOST } from '../support/servers.ts';

type Options = ComparisonOptions & { readonly jobs: number; readonly host?: string; readonly port?: number };

const TEXT = 'x'.repeat(4096);
const ADDED_TOGETHER = 100;
const CONCURRENCY = 50;
const WARM_UP_SHARE = 0.2;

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
      'jobs a second, both together': jobs / (adding + working),
    };
  } finally {
    await worker.close();
    await queue.obliterate({ force: true }).finally(() => queue.close());
  }
}

async function measure(host: string, port: number, jobs: number): Promise<Figures> {
  await runJobs(host, port, Math.ceil(jobs * WARM_UP_SHARE));
  return runJobs(host, port, jobs);
}

async function run(options: Options): Promise<void> {
  const { host, port, jobs } = options;
  if (host === undefined && port === undefined) return compareServers(options, (own) => measure(HOST, own.port, jobs));
  if (port === undefined) throw new Error('--host needs --port');
  if (options.peer) throw new Error('--peer cannot be used with --port');
  const figures = Object.entries(await measure(host ?? HOST, port, jobs));
  const rows = figures.map(([figure, value]) => ({ figure, value: Math.round(value) }));
  report(rows, { figure: 'Figure', value: `${host ?? HOST}:${port}` }, options.json);
}

export const workload = comparison('bullmq', 'BullMQ jobs with 4 KB payloads, added and then processed.')
  .option('--jobs <n>', 'jobs that are measured', numberBetween(1, 1_000_000), 10_000)
  .option('--host <host>', 'measure a running server, in a queue that is deleted afterwards')
  .option('--port <port>', 'the port of that server', numberBetween(1, 65_535))
  .action(run);
