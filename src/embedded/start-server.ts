import type { ServerOptions } from './options.ts';
import { startServerWith } from './standalone.ts';
import type { RespiteServer } from './types.ts';

// This file exports nothing else, because all that its exports name would become part of the package's types.

/**
 * Starts a server inside this process. By default it listens on a free loopback port, and reads and writes no file.
 * Rejects with a `ConfigurationError` that names a bad option.
 *
 * @example
 * await using server = await startServer({ maxmemory: '10mb' });
 * const redis = new Redis(server.url);
 */
export function startServer(options: ServerOptions = {}): Promise<RespiteServer> {
  return startServerWith({}, options);
}
