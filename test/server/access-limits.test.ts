import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Clients } from '../../src/server/clients.ts';
import { RespSession } from '../../src/server/resp-session.ts';
import { temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

const CLOSED = { closed: true };

test.each([
  ['no', { error: expect.stringContaining("can't set protected config") }],
  ['local', 'OK'],
  ['yes', 'OK'],
])('dir and dbfilename under enable-protected-configs %s', async (permission, reply) => {
  const { call } = await startTestServer({ dir: temporaryFolder(), 'enable-protected-configs': permission });
  expect(await call('CONFIG', 'SET', 'dir', temporaryFolder())).toEqual(reply);
  expect(await call('CONFIG', 'SET', 'hz', 5, 'DBFILENAME', 'other.rdb')).toEqual(reply);
  expect(await call('CONFIG', 'SET', 'dbfilename', '../other.rdb')).toHaveProperty('error');
  expect(await call('CONFIG', 'SET', 'enable-protected-configs', 'yes')).toHaveProperty('error');
});

test.each([
  ['multibulk', ['MGET', ...'0123456789']],
  ['bulk', ['ECHO', 'x'.repeat(16_385)]],
])('a large %s length closes a client only before it logs in', async (kind, words) => {
  const { call, client, connect } = await startTestServer({ requirepass: 'pw' });
  expect(await call(...words)).toEqual({ error: `ERR Protocol error: unauthenticated ${kind} length` });
  expect(await client.read()).toEqual(CLOSED);
  const member = await connect();
  member.socket.cork();
  member.send('AUTH', 'pw');
  member.send(...words);
  member.socket.uncork();
  expect(await member.read()).toBe('OK');
  expect(await member.read()).toHaveLength(kind === 'bulk' ? 16_385 : 10);
});

test('a client that has not logged in cannot pile up unread replies', async () => {
  const { port, engine } = await startTestServer({ requirepass: 'pw' });
  const socket = connect(port, '127.0.0.1')
    .on('error', () => {})
    .pause();
  onTestFinished(() => socket.destroy());
  socket.write(`${'x'.repeat(128)} ${'y'.repeat(128)}\r\n`.repeat(40_000));
  await expect.poll(() => engine.stats.outputLimitDisconnections, { timeout: 4000 }).toBe(1);
});

test('the soft output limit closes a reader that stays behind', async () => {
  const { call, connect, clock, engine } = await startTestServer({
    'client-output-buffer-limit': 'normal 0 1mb 5',
    hz: 100,
  });
  await call('SETRANGE', 'k', 12 * 2 ** 20, 'x');
  const slow = await connect();
  slow.socket.pause();
  slow.send('GET', 'k');
  await expect.poll(() => call('CLIENT', 'LIST')).toMatch(/omem=\d{7}/);
  expect(engine.stats.outputLimitDisconnections).toBe(0);
  clock.advance(5001);
  await expect.poll(() => engine.stats.outputLimitDisconnections).toBe(1);
});

test('protected mode turns other hosts away until there is a password', async () => {
  const { engine, call } = await startTestServer({ 'enable-protected-configs': 'local' });
  // A loopback connection that reports an address reserved for documentation.
  const clients = new Clients(engine);
  const listener = createServer({ pauseOnConnect: true }, (socket) =>
    clients.accept(Object.defineProperty(socket, 'remoteAddress', { value: '192.0.2.1' }), RespSession),
  );
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => [listener.close(), clients.closeAll()]);
  const connectFromAfar = () => TestClient.connect(listener.address().port);
  expect((await (await connectFromAfar()).read()).error).toMatch(/^DENIED/);
  await call('CONFIG', 'SET', 'requirepass', 'pw');
  const remote = await connectFromAfar();
  expect(await remote.call('AUTH', 'pw')).toBe('OK');
  expect((await remote.call('CONFIG', 'SET', 'dbfilename', 'x')).error).toContain("can't set protected config");
});
