import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    setupFiles: ['respite-server/setup'],
    provide: { respite: { resetEachTest: true, clock: 'timers' } },
    testTimeout: 30_000,
  },
});
