import type { ServerOptions } from './options.ts';

/** The options of `respite-server/jest` and `respite-server/setup`: those of `startServer`, and two more. */
export interface RunnerOptions extends ServerOptions {
  /**
   * Connections to port 6379 of loopback reach the test's server. A list names more addresses, such as `redis:6379`.
   * `false` turns it off.
   */
  redirect?: boolean | readonly string[];
  /** Calls `reset()` before each test, ahead of the test's own `beforeEach` hooks. */
  resetEachTest?: boolean;
  /** 0, the default, picks a free port. Parallel test files cannot share a fixed one. */
  port?: number;
}
