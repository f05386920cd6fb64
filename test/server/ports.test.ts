import { Server as NetServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePorts, temporaryFolder } from '../support/program.ts';
import { startTestServer } from '../support/test-server.ts';

test('the main port opens only once every other listener is open', async () => {
  const [port, line, sized] = await freePorts(3);
  const path = join(temporaryFolder(), 'socket');
  const { listen } = NetServer.prototype;
  const servers = [];
  let openBeforeMain;
  const spy = vi.spyOn(NetServer.prototype, 'listen').mockImplementation(function (options) {
    if (options.port === port) openBeforeMain ??= servers.map((server) => server.address());
    servers.push(this);
    return listen.call(this, options);
  });
  onTestFinished(() => spy.mockRestore());
  await startTestServer({ port, 'line-port': line, 'sized-port': sized, unixsocket: path, bind: '127.0.0.1' });
  expect(new Set(openBeforeMain.map((address) => address.port ?? address))).toEqual(new Set([line, sized, path]));
});
