import { defaultExclude, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These need Chromium, and have a script of their own.
    exclude: [...defaultExclude, 'test/browser/**'],
    testTimeout: 30_000,
    hookTimeout: 30_000,
    // The source keeps no module-level state, so test files can share its loaded modules.
    isolate: false,
    // The default leaves one core idle, which on a small machine is half of them.
    maxWorkers: '100%',
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Only what runs inside Vitest is counted: the built program and worker threads are not.
    coverage: { include: ['src/**/*.ts'], reporter: ['text-summary', 'html', 'json'], reportOnFailure: true },
  },
});
