import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ComparisonOptions,
  compareServers,
  comparison,
  type Figures,
  median,
  secondsOf,
} from '../support/comparison.ts';
import { flood, KEY, N, scattered } from '../support/flood.ts';
import { numberBetween } from '../support/options.ts';
import { ask, exchange, type Words, withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly documents: number; readonly count: number };

const RUNS = 3;
const HITS = 10;
const DIMENSIONS = 384;
const DOCUMENT: Words = ['HSET', KEY, 't', `a copper kettle boils water quickly w${N}`, 'g', 'kitchen', 'n', N];
const CREATE: Words = 'FT.CREATE i PREFIX 1 key: SCHEMA t TEXT g TAG n NUMERIC'.split(' ');
const QUERY: Words = ['FT.SEARCH', 'i', `kettle @g:{kitchen} @n:[1 ${HITS}]`];
/** Requests are text here, so a vector is made of printable bytes. Each four are a float of about 0.75. */
const VECTOR = 'abc?'.repeat(DIMENSIONS);

async function medianOf(measure: () => Promise<number>): Promise<number> {
  const figures: number[] = [];
  for (let run = 0; run < RUNS; run++) figures.push(await measure());
  return median(figures);
}

async function untilIndexed(port: number, documents: number): Promise<void> {
  for (;;) {
    const info = (await ask(port, 'FT.INFO', 'i')) as unknown[];
    const figure = (name: string): number => Number(info[info.indexOf(name) + 1]);
    if (figure('indexing') === 0 && figure('num_docs') === documents) return;
    if (figure('indexing') === 0) throw new Error(`${figure('num_docs')} of ${documents} documents were indexed`);
    await sleep(5);
  }
}

async function secondsEach(socket: Socket, query: Words, count: number): Promise<number> {
  const seconds = await secondsOf(async () => {
    for (let sent = 0; sent < count; sent++) {
      const [total] = (await exchange(socket, ...query)) as number[];
      if (total !== HITS) throw new Error(`the query found ${total} documents`);
    }
  });
  return seconds / count;
}

const querySeconds = (port: number, query: Words, count: number): Promise<number> =>
  withSockets(port, 1, ([socket]) => medianOf(() => secondsEach(socket, query, count)));

async function measureSize(port: number, documents: number, { count }: Options) {
  const step: Words[] = [['HSET', `other:${N}`, 'f', 'v']];
  const writeSeconds = () => secondsOf(() => flood(port, { step, count, numberOf: scattered(100), pipeline: 16 }));
  await ask(port, 'FLUSHALL');
  await flood(port, { step: [DOCUMENT], count: documents });
  const runs: { indexing: number; slowing: number }[] = [];
  for (let run = 0; run < RUNS; run++) {
    if (run > 0) await ask(port, 'FT.DROPINDEX', 'i');
    const withoutIndex = await writeSeconds();
    const indexing = await secondsOf(() => ask(port, ...CREATE).then(() => untilIndexed(port, documents)));
    runs.push({ indexing, slowing: (await writeSeconds()) / withoutIndex });
  }
  return {
    indexing: median(runs.map(({ indexing }) => indexing)) / documents,
    slowing: median(runs.map(({ slowing }) => slowing)),
    query: await querySeconds(port, QUERY, Math.ceil(count / 100)),
  };
}

function leastDistance(vectors: Float32Array, query: Float32Array): number {
  let least = Infinity;
  for (let start = 0; start < vectors.length; start += DIMENSIONS) {
    let sum = 0;
    for (let index = 0; index < DIMENSIONS; index++) {
      const difference = query[index] - vectors[start + index];
      sum += difference * difference;
    }
    least = Math.min(least, sum);
  }
  return least;
}

async function measureKnn(port: number, documents: number): Promise<Figures> {
  await ask(port, 'FLUSHALL');
  await ask(port, ...`FT.CREATE i SCHEMA v VECTOR FLAT 6 TYPE FLOAT32 DIM ${DIMENSIONS} DISTANCE_METRIC L2`.split(' '));
  await flood(port, { step: [['HSET', KEY, 'v', N + VECTOR.slice(N.length)]], count: documents });
  const options = ['NOCONTENT', 'TIMEOUT', 0, 'DIALECT', 2, 'PARAMS', 2, 'q', VECTOR];
  const knn = await querySeconds(port, ['FT.SEARCH', 'i', `*=>[KNN ${HITS} @v $q]`, ...options], 5);
  const vectors = new Float32Array(documents * DIMENSIONS).map((_, index) => index % 7);
  const bare = await medianOf(() =>
    secondsOf(async () => {
      if (leastDistance(vectors, vectors.slice(0, DIMENSIONS)) !== 0) throw new Error('the loop missed its vector');
    }),
  );
  return { 'KNN, ms': knn * 1000, 'KNN to a bare loop': knn / bare };
}

async function measure(port: number, options: Options): Promise<Figures> {
  const small = await measureSize(port, Math.ceil(options.documents / 10), options);
  const large = await measureSize(port, options.documents, options);
  return {
    'documents indexed a second': 1 / large.indexing,
    'indexing a document, large to small': large.indexing / small.indexing,
    'a query with ten hits, ms': large.query * 1000,
    'that query, large to small': large.query / small.query,
    'an unindexed write, with an index to without': large.slowing,
    ...(await measureKnn(port, options.documents)),
  };
}

export const workload = comparison('search', 'Indexing and a selective query at two sizes, and KNN beside a bare loop.')
  .option('--documents <n>', 'the larger size; the smaller is a tenth of it', numberBetween(200, 10_000_000), 100_000)
  .option(
    '--count <n>',
    'unindexed writes in a run, and a hundredth as many queries',
    numberBetween(1, 100_000_000),
    300_000,
  )
  .action((options: Options) => compareServers(options, ({ port }) => measure(port, options)));
