import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCluster } from '../../../src/index.ts';
import { certificatePath, TLS_SETTINGS } from '../../support/certificates.ts';
import { temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';
import { at, cli, startClient, startMock } from './support.ts';

const PONG = { status: 0, stdout: 'PONG\n', stderr: '' };
const failure = (text) => ({ status: 1, stdout: '', stderr: expect.stringContaining(text) });

test('REDIS_URL gives the server, the password and the database', async () => {
  const { port, call } = await startTestServer({ requirepass: 'pé' });
  const env = { REDIS_URL: `redis://:p%C3%A9@127.0.0.1:${port}/2` };
  expect(await cli(['set', 'a', 'b'], { env })).toEqual({ status: 0, stdout: 'OK\n', stderr: '' });
  await call('AUTH', Buffer.from('pé'));
  await call('SELECT', 2);
  expect(await call('GET', 'a')).toBe('b');
});

test.skipIf(process.platform === 'win32')('-s connects to a Unix socket', async () => {
  const unixsocket = join(temporaryFolder(), 's');
  await startTestServer({ unixsocket });
  expect(await cli(['-s', unixsocket, 'ping'])).toEqual(PONG);
});

test('TLS checks the server, and shows the certificate of the client', async () => {
  const { engine } = await startTestServer(TLS_SETTINGS, { freePorts: ['port', 'tls-port'] });
  const port = engine.config.values['tls-port'];
  const own = ['--cert', certificatePath('client.crt'), '--key', certificatePath('client.key')];
  const trust = (name) => ['--cacert', certificatePath(name)];
  const ping = (...flags) => cli([...at({ port }), '--tls', ...flags, 'ping']);
  expect(await ping(...own, ...trust('authority.crt'), '--sni', 'cache.test')).toEqual(PONG);
  expect(await cli(['-u', `rediss://127.0.0.1:${port}`, ...own, '--insecure', 'ping'])).toEqual(PONG);
  expect(await ping(...own)).toEqual(failure('certificate'));
  expect(await ping(...own, ...trust('stranger.crt'))).toEqual(failure('certificate'));
  expect(await ping(...trust('authority.crt'))).toMatchObject({ status: 1, stdout: '' });
  expect(await ping(...trust('none.crt'))).toEqual(failure("none.crt': No such file or directory"));
  expect(await ping(...own.slice(0, 2))).toEqual(failure('--cert and --key go together'));
});

test('-t gives up on a server that never finishes the handshake', async () => {
  const silent = await startMock(() => '');
  expect(await cli([...at(silent), '--tls', '-t', '0.02', 'ping'])).toEqual(failure('Connection timed out'));
});

test('-c follows MOVED and ASK, but not out of a transaction', async () => {
  const cluster = await startCluster({ shards: 2 });
  onTestFinished(() => cluster.stop());
  const [home, other] = ['a', 'b'].map((key) => cluster.shardOf(key));
  const elsewhere = ['-c', ...at(other.primary)];
  const place = `127.0.0.1:${home.primary.port}`;
  expect((await cli([...at(other.primary), 'set', 'a', '1'])).stdout).toBe(`MOVED 15495 ${place}\n\n`);
  expect((await cli([...elsewhere, 'set', 'a', '1'])).stdout).toBe('OK\n');
  expect((await cli(elsewhere, { input: 'get a' })).stdout).toBe(
    `-> Redirected to slot [15495] located at ${place}\n1\n`,
  );
  expect((await cli(elsewhere, { input: 'multi\nincr a\nexec' })).stdout).toMatch(/^OK\nMOVED .*\n\nEXECABORT/);
  await (await cluster.beginMove(15495, other)).moveKeys('a');
  expect((await cli(['-c', ...at(home.primary), 'get', 'a'])).stdout).toBe('1\n');
});

test('redirects that go round in a circle come to an end', async () => {
  const mock = await startMock((port) => `-MOVED 1 :${port}\r\n`);
  expect(await cli(['-c', '-e', ...at(mock), 'get', 'a'])).toEqual(failure('MOVED 1'));
  expect(mock.requests).toHaveLength(17);
});

test('SHUTDOWN succeeds in silence', async () => {
  const server = await startTestServer();
  expect(await cli([...at(server), 'shutdown', 'nosave'])).toEqual({ status: 0, stdout: '', stderr: '' });
  await server.server.stopped;
});

test('a new connection has the login, database and protocol of the last, but no other server gets the login', async () => {
  const [server, other] = [await startTestServer(), await startMock(() => '+OK\r\n')];
  await server.call('ACL', 'SETUSER', 'ann', 'on', '>secret', '+@all');
  const lines = ['hello 3 setname auth auth ann secret', 'multi', 'select 2', 'exec', 'client kill skipme no user ann'];
  const input = [...lines, 'ping', 'client info', `connect 127.0.0.1 ${other.port}`].join('\n');
  const { stdout, stderr } = await cli(at(server), { input });
  expect(stderr).toBe('Error: Server closed the connection\n');
  expect(stdout).toMatch(/ db=2 .* user=ann .* resp=3 /);
  expect(other.requests.join('')).toMatch(/^(?!.*secret).*SELECT/s);
});

test('`connect` takes the password of -a along, and keeps that of REDIS_URL for its own server', async () => {
  const [{ port }, other] = [await startTestServer({ requirepass: 'secret' }), await startMock(() => '+OK\r\n')];
  const input = `connect 127.0.0.1 ${other.port}\nping\nconnect 127.0.0.1 ${port}\nping`;
  const env = { REDIS_URL: `redis://:secret@127.0.0.1:${port}` };
  expect((await cli([], { input, env })).stdout).toBe('OK\nPONG\n');
  expect(other.requests.join('')).not.toContain('secret');
  await cli(['-a', 'secret'], { input, env });
  expect(other.requests.join('')).toContain('secret');
});

test('messages are printed while standard input is open and silent', async () => {
  const server = await startTestServer();
  const { stdin, output, ended } = startClient(at(server));
  stdin.write('subscribe a\n');
  await expect.poll(() => output.stdout, { timeout: 20_000 }).toBe('subscribe\na\n1\n');
  await server.call('PUBLISH', 'a', 'hi');
  await expect.poll(() => output.stdout, { timeout: 20_000 }).toContain('message\na\nhi\n');
  stdin.write('quit\n');
  expect((await ended).status).toBe(0);
});
