import { test as baseTest, type TestAPI } from 'vitest';
import type { ServerOptions } from '../embedded/options.ts';
import { startServer } from '../embedded/start-server.ts';
import type { RespiteServer } from '../embedded/types.ts';

export interface RespiteFixtures {
  /** A new server for this test alone. It stops when the test ends. */
  server: RespiteServer;
  /** What `server` is started with. Change it with `test.extend({ serverOptions })`. */
  serverOptions: ServerOptions;
}

/**
 * Vitest's `test`, with a `server` fixture.
 *
 * @example
 * test('answers', async ({ server }) => expect(await server.call('PING')).toBe('PONG'));
 */
export const test: TestAPI<RespiteFixtures> = baseTest.extend<RespiteFixtures>({
  serverOptions: {},
  server: async ({ serverOptions }, use) => {
    const server = await startServer(serverOptions);
    try {
      await use(server);
    } finally {
      await server.stop();
    }
  },
});
