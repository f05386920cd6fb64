const respite = JSON.parse(process.env.EXPECTED_OPTIONS);
const common = { globals: true, include: ['{first,second}.case.cjs'], testTimeout: 20_000, hookTimeout: 20_000 };

const project = (pool, isolate) => ({
  test: {
    ...common,
    name: `${pool}${isolate ? '' : ', shared'}`,
    pool,
    isolate,
    setupFiles: ['respite-server/setup'],
    provide: { respite },
  },
});

export default {
  test: {
    maxWorkers: 1,
    projects: [
      ...['forks', 'threads'].flatMap((pool) => [project(pool, true), project(pool, false)]),
      ...['vmForks', 'vmThreads'].map((pool) => project(pool, true)),
    ],
  },
};
