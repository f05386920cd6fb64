const project = (name, options) => ({
  test: { name, include: [`${name}.vitest.mjs`], testTimeout: 20_000, ...options },
});

export default {
  test: {
    projects: [
      project('mocked'),
      project('aliased', { alias: { ioredis: 'respite-server/ioredis' } }),
      project('registered', { setupFiles: ['respite-server/ioredis/register'] }),
    ],
  },
};
