import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import Redis from 'ioredis';
import { createClient } from 'redis';
import { expect, onTestFinished, test } from 'vitest';
import { outgoingTlsOptions } from '../../src/engine/tls-options.ts';
import { certificatePath, TLS_SETTINGS, tlsOptionsOf } from '../support/certificates.ts';
import { freePorts, temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

const host = '127.0.0.1';
const CLOSED = { closed: true };

async function startTlsServer(settings = {}) {
  const server = await startTestServer({ ...TLS_SETTINGS, ...settings }, { freePorts: ['port', 'tls-port'] });
  const tlsPort = server.engine.config.values['tls-port'];
  const secure = (options = tlsOptionsOf('client')) => new TestClient(connect({ host, port: tlsPort, ...options }));
  return { ...server, tlsPort, secure };
}

async function greeted(client) {
  expect(await client.call('PING')).toBe('PONG');
  return client.socket;
}

test('ioredis and node-redis work over TLS, with a password and large values', async () => {
  const { tlsPort: port } = await startTlsServer({ requirepass: 'secret' });
  const ioredis = new Redis({ host, port, password: 'secret', tls: tlsOptionsOf('client') });
  const nodeRedis = createClient({ password: 'secret', socket: { host, port, tls: true, ...tlsOptionsOf('client') } });
  onTestFinished(() => [ioredis.disconnect(), nodeRedis.destroy()]);
  await nodeRedis.connect();
  const value = 'abc'.repeat(1_000_000);
  await ioredis.set('k', value);
  expect((await nodeRedis.get('k')) === value).toBe(true);
});

test.each([
  ['yes', ['PONG', CLOSED, CLOSED]],
  ['optional', ['PONG', 'PONG', CLOSED]],
  ['no', ['PONG', 'PONG', 'PONG']],
])('tls-auth-clients %s, for a known certificate, none and a stranger', async (mode, replies) => {
  const { secure } = await startTlsServer({ 'tls-auth-clients': mode });
  for (const maxVersion of ['TLSv1.2', 'TLSv1.3']) {
    const clients = ['client', undefined, 'stranger'].map((name) => secure({ ...tlsOptionsOf(name), maxVersion }));
    expect(await Promise.all(clients.map((client) => client.call('PING')))).toEqual(replies);
  }
});

test('protocols and ciphers are as configured', async () => {
  const { secure, call } = await startTlsServer({ 'tls-ciphersuites': 'TLS_CHACHA20_POLY1305_SHA256' });
  const older = { ...tlsOptionsOf('client'), maxVersion: 'TLSv1.2' };
  expect((await greeted(secure())).getCipher().name).toBe('TLS_CHACHA20_POLY1305_SHA256');
  expect((await greeted(secure(older))).getProtocol()).toBe('TLSv1.2');
  await call('CONFIG', 'SET', 'tls-protocols', 'TLSv1.3');
  expect(await secure(older).call('PING')).toEqual(CLOSED);
  await call('CONFIG', 'SET', 'tls-protocols', 'tlsv1.2', 'tls-ciphers', 'ECDHE-ECDSA-AES256-GCM-SHA384');
  expect((await greeted(secure())).getCipher().name).toBe('ECDHE-ECDSA-AES256-GCM-SHA384');
});

test('CONFIG SET reads renewed files, and keeps the old certificate if they are broken', async () => {
  const dir = temporaryFolder();
  const install = (name) =>
    ['crt', 'key'].map((end) => copyFileSync(certificatePath(`${name}.${end}`), join(dir, end)));
  install('server');
  const { secure, call, logLines } = await startTlsServer({ dir, 'tls-cert-file': 'crt', 'tls-key-file': 'key' });
  const shownName = async () => (await greeted(secure())).getPeerCertificate().subject.CN;
  const earlier = secure();
  await greeted(earlier);
  install('renewed');
  expect(await call('CONFIG', 'SET', 'tls-cert-file', 'crt')).toBe('OK');
  expect(await shownName()).toBe('renewed');
  writeFileSync(join(dir, 'crt'), '');
  expect((await call('CONFIG', 'SET', 'tls-cert-file', 'crt')).error).toContain('Unable to update TLS configuration');
  expect(logLines.at(-1)).toContain('nothing in PEM format');
  expect(await shownName()).toBe('renewed');
  await greeted(earlier);
});

test('tls-port opens and closes at run time', async () => {
  const { call } = await startTestServer();
  const [port] = await freePorts(1);
  const ping = () => new TestClient(connect({ host, port, ...tlsOptionsOf('client') })).call('PING');
  expect((await call('CONFIG', 'SET', 'tls-port', port)).error).toContain('Unable to update TLS configuration');
  expect(await call('CONFIG', 'SET', 'tls-port', port, ...Object.entries(TLS_SETTINGS).flat())).toBe('OK');
  expect(await ping()).toBe('PONG');
  expect(await call('CONFIG', 'SET', 'tls-port', 0)).toBe('OK');
  expect(await ping()).toEqual(CLOSED);
});

test.each([
  [{ 'tls-cert-file': '' }, 'TLS needs tls-cert-file'],
  [{ 'tls-ca-cert-file': '' }, 'TLS needs tls-ca-cert-file or tls-ca-cert-dir'],
  [{ 'tls-key-file': certificatePath('absent') }, /tls-key-file: .*no such file/],
  [{ 'tls-key-file': certificatePath('client.key') }, 'key values mismatch'],
  [{ 'tls-key-file': certificatePath('server-locked.key') }, 'cannot use the TLS certificate, key or ciphers'],
  [{ 'tls-protocols': 'SSLv3' }, 'tls-protocols: the versions are'],
  [{ 'tls-ciphers': 'NONSENSE' }, 'no cipher match'],
])('%j stops the start', async (settings, cause) => {
  await expect(startTlsServer(settings)).rejects.toThrow(cause);
});

test('a key with a passphrase, and a folder of authorities', async () => {
  const folder = temporaryFolder();
  copyFileSync(certificatePath('authority.crt'), join(folder, 'any-name'));
  writeFileSync(join(folder, 'README'), 'not a certificate');
  const { secure } = await startTlsServer({
    ...{ 'tls-key-file': certificatePath('server-locked.key'), 'tls-key-file-pass': 'open-sesame' },
    ...{ 'tls-ca-cert-file': '', 'tls-ca-cert-dir': folder },
  });
  expect(await secure().call('PING')).toBe('PONG');
});

test('handshakes are bounded in time and number, and plain text is turned away', async () => {
  const { tlsPort, secure, clock, engine } = await startTlsServer({ maxclients: 2 });
  expect(await (await TestClient.connect(tlsPort)).call('PING')).toEqual(CLOSED);
  const established = secure();
  await greeted(established);
  const silent = [await TestClient.connect(tlsPort), await TestClient.connect(tlsPort)];
  await (await TestClient.connect(tlsPort)).closed;
  expect(engine.stats.connectionsRejected).toBe(1);
  clock.advance(10_000);
  await Promise.all(silent.map(({ closed }) => closed));
  await greeted(established);
});

test('a client that half-closes gets its replies, and one that leaves mid-handshake is let go at once', async () => {
  const { tlsPort, secure } = await startTlsServer();
  const client = secure({ ...tlsOptionsOf('client'), allowHalfOpen: true });
  await once(client.socket, 'secureConnect');
  client.socket.end('PING\r\n');
  expect(await client.read()).toBe('PONG');
  const probe = await TestClient.connect(tlsPort);
  probe.socket.end();
  expect(await probe.read()).toEqual(CLOSED);
});

test('an outgoing link shows its certificate, and trusts only the configured authority', async () => {
  const { secure, engine } = await startTlsServer();
  const { config } = engine;
  expect(await secure({ ...outgoingTlsOptions(config), servername: 'another.name' }).call('PING')).toBe('PONG');
  const other = await startTestServer({ ...TLS_SETTINGS, 'tls-ca-cert-file': certificatePath('stranger.crt') });
  expect(await secure(outgoingTlsOptions(other.engine.config)).call('PING')).toEqual(CLOSED);
  config.set(
    ['cert', 'key'].map((part) => [
      `tls-client-${part}-file`,
      certificatePath(`stranger.${part === 'key' ? 'key' : 'crt'}`),
    ]),
  );
  expect(await secure(outgoingTlsOptions(config)).call('PING')).toEqual(CLOSED);
});
