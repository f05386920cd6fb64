import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { expect, onTestFinished } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

export const HOUR = 3_600_000;

/** Waits for `read` to give a value, however slow the machine. */
export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 20_000 });

/** Closes `resource` when the test ends, before anything that was opened earlier. */
export function closing(resource, close = () => resource.close()) {
  onTestFinished(() => close(resource));
  return resource;
}

/** A test server with factories for both clients. Its clock is frozen. */
export async function startForLibrary() {
  const server = await startTestServer();
  const connection = { host: '127.0.0.1', port: server.port };
  return {
    ...server,
    connection,
    ioredis: () => closing(new Redis(connection), (client) => client.disconnect()),
    nodeRedis: () => closing(createClient({ socket: connection }), (client) => client.destroy()).connect(),
  };
}

/** For queues, which compare the server's times with their own. */
export async function startInRealTime() {
  const server = await startForLibrary();
  server.clock.unfreeze();
  return server;
}
