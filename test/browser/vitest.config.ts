import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/browser/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // Each test waits for what it expects, so only a failure takes this long.
    expect: { poll: { interval: 20, timeout: 30_000 } },
    maxWorkers: 2,
    globalSetup: ['test/support/global-setup.ts'],
  },
});
