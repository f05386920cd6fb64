import { expect, onTestFinished } from 'vitest';
import { Clock } from '../../src/base/clock.ts';
import { Logger } from '../../src/base/logger.ts';
import { Random } from '../../src/base/random.ts';
import { Config } from '../../src/engine/config/config.ts';
import { Server } from '../../src/server/server.ts';
import { temporaryFolder } from './program.ts';
import { TestClient } from './test-client.ts';

/** A server on a free loopback port with a frozen clock and an empty folder, and one client. It stops with the test. */
export async function startTestServer(settings = {}, { freePorts = ['port'], extension = undefined } = {}) {
  const config = new Config(settings.emulate);
  const defaults = { port: 0, bind: '127.0.0.1', save: '', dir: settings.dir ?? temporaryFolder() };
  config.set(Object.entries({ ...defaults, ...settings }).map(([name, value]) => [name, String(value)]));
  const clock = new Clock();
  clock.freeze();
  const logLines = [];
  const logger = new Logger((line) => logLines.push(line));
  const server = Server.create({ config, clock, logger, random: new Random(1), freePorts, extension });
  await server.start();
  onTestFinished(() => server.stop());

  const { engine, port } = server;
  const connect = () => TestClient.connect(port);
  const client = await connect();
  const waitingClients = () => [...engine.clients.values()].filter((each) => each.wait).length;
  return {
    ...{ server, engine, port, clock, logLines, connect, client },
    call: (...words) => client.call(...words),
    /** Resolves once exactly `count` clients are blocked or postponed. */
    untilWaiting: (count) => expect.poll(waitingClients, { interval: 2, timeout: 10_000 }).toBe(count),
  };
}
