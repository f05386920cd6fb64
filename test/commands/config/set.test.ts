import { once } from 'node:events';
import { expect, test } from 'vitest';
import { freePorts, temporaryFolder } from '../../support/program.ts';
import { TestClient } from '../../support/test-client.ts';
import { startTestServer } from '../../support/test-server.ts';

const failed = (name, reason) => ({
  error: `ERR CONFIG SET failed (possibly related to argument '${name}') - ${reason}`,
});
const pingAt = async (port) => (await TestClient.connect(port)).call('PING');

test('a new port moves the listener, and replies keep their order', async () => {
  const { call, port } = await startTestServer();
  const [next] = await freePorts(1);
  expect(await Promise.all([call('CONFIG', 'SET', 'port', next), call('PING')])).toEqual(['OK', 'PONG']);
  expect(await pingAt(next)).toBe('PONG');
  await expect(pingAt(port)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('a port in use takes back the whole command', async () => {
  const [{ call, port }, other] = await Promise.all([startTestServer(), startTestServer()]);
  expect(await call('CONFIG', 'SET', 'hz', 50, 'port', other.port)).toEqual(
    failed('port', 'Unable to listen on this port. Check server logs.'),
  );
  expect(await call('CONFIG', 'GET', 'hz', 'port')).toEqual(['hz', '10', 'port', String(port)]);
  expect(await pingAt(port)).toBe('PONG');
});

test('a new protocol is for new clients', async () => {
  const { call, connect } = await startTestServer();
  expect(await call('CONFIG', 'SET', 'protocol', 'line')).toBe('OK');
  const { socket } = await connect();
  socket.removeAllListeners('data').write('PUT k v\n');
  expect(String(await once(socket, 'data'))).toBe('OK stored\n');
  expect(await call('GET', 'k')).toBe('v');
});

test('bind closes and opens the listeners', async () => {
  const { call, port } = await startTestServer();
  expect(await call('CONFIG', 'SET', 'bind', '')).toBe('OK');
  await expect(pingAt(port)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  expect(await call('CONFIG', 'SET', 'bind', '127.0.0.1 127.0.0.1')).toEqual(
    failed('bind', 'Failed to bind to specified addresses.'),
  );
  expect(await call('CONFIG', 'SET', 'bind', '127.0.0.1')).toBe('OK');
  expect(await pingAt(port)).toBe('PONG');
});

test('a port cannot change inside a transaction', async () => {
  const { call, port } = await startTestServer();
  await call('MULTI');
  await call('CONFIG', 'SET', 'port', port);
  expect(await call('EXEC')).toEqual([failed('port', "can't be set inside a transaction")]);
});

test('dir is checked and shown absolute, and the process stays where it is', async () => {
  const [dir, before] = [temporaryFolder(), process.cwd()];
  const { call } = await startTestServer({ 'enable-protected-configs': 'local' });
  expect(await call('CONFIG', 'SET', 'dir', import.meta.filename)).toEqual(failed('dir', 'Not a directory'));
  expect(await call('CONFIG', 'SET', 'dir', `${dir}/./`)).toBe('OK');
  expect(await call('CONFIG', 'SET', 'dir', 'absent')).toEqual(failed('dir', 'No such file or directory'));
  expect(await call('CONFIG', 'GET', 'dir')).toEqual(['dir', dir]);
  expect(process.cwd()).toBe(before);
});
