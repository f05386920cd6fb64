import { RespiteError } from '../base/errors.ts';
import type { RespiteServer } from './types.ts';

// A test may have loaded another copy of this file than its runner did, so the two meet on the test's global object.
// The value is a function because Jest 30 empties the objects that it finds there when a file ends.
const CURRENT = Symbol.for('respite-server.current');

export function publishServer(global: object, server: RespiteServer): void {
  Object.defineProperty(global, CURRENT, { value: () => server, configurable: true });
}

/**
 * The server that `respite-server/jest` or `respite-server/setup` started for this test file.
 *
 * @example
 * currentServer().clock.advance(60_000);
 */
export function currentServer(): RespiteServer {
  const server = (globalThis as { [CURRENT]?: () => RespiteServer })[CURRENT]?.();
  if (server) return server;
  throw new RespiteError(
    "no server was started for this test file: give Jest testEnvironment: 'respite-server/jest', " +
      "Vitest setupFiles: ['respite-server/setup'], or node:test and Mocha --import=respite-server/setup",
  );
}
