import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { Command } from '../../src/engine/command.ts';
import { encodeRequest } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

const MIB = 2 ** 20;

test('a client that half-closes gets every reply', async () => {
  const { client } = await startTestServer();
  client.socket.end(Buffer.concat([encodeRequest(['SET', 'k', 'a\r\nb']), Buffer.from('GET k\r\nincr "n\\x31"\n')]));
  await client.closed;
  expect(client.replies).toEqual(['OK', 'a\r\nb', 1]);
});

test('a malformed request closes its own connection only, after the replies before it', async () => {
  const { connect, call } = await startTestServer();
  const bad = await connect();
  bad.socket.write('SET a 1\r\n*1\r\n$x\r\nSET b 2\r\n');
  await bad.closed;
  expect(bad.replies).toEqual(['OK', { error: 'ERR Protocol error: invalid bulk length' }]);
  expect(await call('MGET', 'a', 'b')).toEqual(['1', null]);
});

test('proto-max-bulk-len holds', async () => {
  const { call } = await startTestServer({ 'proto-max-bulk-len': '1mb' });
  expect(await call('SET', 'k', Buffer.alloc(MIB))).toBe('OK');
  expect(await call('SET', 'k', Buffer.alloc(MIB + 1))).toEqual({ error: 'ERR Protocol error: invalid bulk length' });
});

test('a client is closed over client-query-buffer-limit', async () => {
  const { call, engine } = await startTestServer({ 'client-query-buffer-limit': '1mb' });
  expect(await call('SET', 'k', Buffer.alloc(3 * MIB))).toEqual({ closed: true });
  expect(engine.stats.queryLimitDisconnections).toBe(1);
});

test.each(['POST / HTTP/1.1', 'GET /k HTTP/1.1', 'PUT /k HTTP/1.1', 'BREW / HTTP/1.1'])(
  'the request %s runs no command',
  async (line) => {
    const { client, engine } = await startTestServer();
    client.socket.write(`${line}\r\nHost: localhost\r\n\r\nSET k v\r\n`);
    await client.closed;
    expect(engine.stats.commands).toBe(0);
  },
);

test('a client that does not read holds a bounded backlog, and loses nothing', async () => {
  const { port, call, engine } = await startTestServer();
  await call('SET', 'k', Buffer.alloc(MIB));
  const socket = connect(port, '127.0.0.1').pause();
  socket.end('GET k\r\n'.repeat(100));
  const link = () => [...engine.clients.values()][1]?.link;
  await expect.poll(() => link()?.outputBytes).toBeGreaterThan(8 * MIB);
  expect(await call('DBSIZE')).toBe(1);
  expect(link().outputBytes).toBeLessThan(20 * MIB);

  socket.resume();
  await once(socket, 'close');
  expect(socket.bytesRead).toBe(100 * (MIB + `$${MIB}\r\n\r\n`.length));
});

test('a reply over the hard output limit closes the client', async () => {
  const { call, logLines } = await startTestServer({ 'client-output-buffer-limit': 'normal 1mb 0 0' });
  await call('SET', 'k', Buffer.alloc(MIB / 2));
  expect(await call('MGET', 'k', 'k', 'k')).toEqual({ closed: true });
  expect(logLines.at(-1)).toContain('client-output-buffer-limit');
});

test('a bug in a handler costs its client one error', async () => {
  const { engine, call, logLines } = await startTestServer();
  const run = ({ reply }) => {
    reply.array(2);
    throw new TypeError('oops\nagain');
  };
  engine.commands.names.set('BUGGY', new Command({ name: 'BUGGY', run }, 'server', undefined, engine.dialect));
  expect(await call('BUGGY')).toEqual({ error: 'ERR internal error: oops again' });
  expect(await call('DBSIZE')).toBe(0);
  expect(logLines.at(-1)).toMatch(/^[^\n]*oops\\nagain[^\n]*\n$/);
});

test('maxclients turns the next client away', async () => {
  const { connect, call } = await startTestServer({ maxclients: 1 });
  const second = await connect();
  await second.closed;
  expect(second.replies).toEqual([{ error: 'ERR max number of clients reached' }]);
  expect(await call('DBSIZE')).toBe(0);
});

test('an idle client is closed after timeout', async () => {
  const { client, clock, call, engine } = await startTestServer({ timeout: 10, hz: 100 });
  await call('DBSIZE');
  clock.advance(10_001);
  await client.closed;
  expect(engine.clients.size).toBe(0);
});

test('keys that expire together are all reclaimed while clients are served', async () => {
  const { client, clock, call, engine } = await startTestServer({ hz: 100 });
  const count = 100_000;
  client.socket.write(Array.from({ length: count }, (_, i) => `SET k${i} v PX 100\r\n`).join(''));
  await expect.poll(() => client.replies.length, { timeout: 20_000 }).toBe(count);
  client.replies.length = 0;
  // A jump of the clock would reclaim them all at once.
  engine.upkeep.expiresActively = false;
  clock.advance(101);
  engine.upkeep.expiresActively = true;
  const sizes = new Set();
  while (!sizes.has(0)) sizes.add(await call('DBSIZE'));
  expect([...sizes].some((size) => size > 0 && size < count)).toBe(true);
  expect(engine.keyspace.state.stats.expiredKeys).toBe(count);
});
