import { expect, test } from 'vitest';
import { TLS_SETTINGS } from '../support/certificates.ts';
import { startTestServer } from '../support/test-server.ts';
import {
  followScriptedPrimary,
  ID,
  infoOf,
  scratchFolder,
  snapshotWith,
  startPair,
  startReplicaOf,
  until,
  untilInfo,
  untilInStep,
  untilLinked,
  wire,
} from './support.ts';

test('REPLICAOF replaces the data and follows writes, and both ends tell their role', async () => {
  const [primary, replica] = [await startTestServer(), await startTestServer()];
  await primary.call('SET', 'before', 1);
  await replica.call('SET', 'own', 1);
  await replica.call('REPLICAOF', '127.0.0.1', primary.port);
  await untilLinked(replica);
  await primary.call('SET', 'after', 2);
  await untilInStep(primary, replica);
  const offset = wire('SELECT 0', 'SET after 2').length;
  expect(await replica.call('MGET', 'before', 'own', 'after')).toEqual(['1', null, '2']);
  expect(await replica.call('ROLE')).toEqual(['slave', '127.0.0.1', primary.port, 'connected', offset]);
  expect(await primary.call('ROLE')).toEqual([
    'master',
    offset,
    [['127.0.0.1', `${replica.port}`, expect.any(String)]],
  ]);
  expect(await replica.call('HELLO')).toContain('replica');
  expect(await replica.call('CLIENT', 'LIST', 'TYPE', 'master')).toContain('flags=M');
  expect(replica.logLines.at(-1)).toMatch(/^\d+:S /);
});

test('a sync that breaks at any point leaves the old data, and the place in the old stream', async () => {
  const { primary, replica, socket } = await followScriptedPrimary();
  const snapshot = await snapshotWith('SET new 1', 'RPUSH list a b c');
  const offer = `+FULLRESYNC ${'b'.repeat(40)} 7\r\n$${snapshot.length}\r\n`;
  socket.destroy();
  for (const answer of [offer + snapshot.slice(0, -1), offer + snapshot.replace('new', 'NEW'), 'x'.repeat(5000)]) {
    const request = await primary.nextRequest();
    expect(request).toMatchObject({ id: ID, offset: 101 });
    request.socket.end(answer, 'latin1');
  }
  expect(await primary.nextRequest()).toMatchObject({ id: ID, offset: 101 });
  expect(await replica.call('KEYS', '*')).toEqual(['old']);
});

test('a stalled sync can be called off', async () => {
  const { primary, replica, socket } = await followScriptedPrimary();
  socket.destroy();
  (await primary.nextRequest()).socket.write(`+FULLRESYNC ${ID} 7\r\n$1000\r\nREDIS`);
  await untilInfo(replica, { master_sync_in_progress: '1' });
  expect(await replica.call('REPLICAOF', 'NO', 'ONE')).toBe('OK');
  expect(await replica.call('INCR', 'old')).toBe(2);
});

test('half a transaction is neither applied nor counted, and the selected database outlives the link', async () => {
  const { primary, replica, socket } = await followScriptedPrimary();
  socket.end(wire('SELECT 3', 'MULTI', 'INCR n', 'SELECT 4'));
  const request = await primary.nextRequest();
  expect(request.offset).toBe(101 + wire('SELECT 3').length);
  await replica.call('SELECT', 3);
  expect(await replica.call('GET', 'n')).toBe(null);
  request.socket.write(`+CONTINUE\r\n${wire('MULTI', 'INCR n', 'INCR n', 'EXEC')}`);
  await until(() => replica.call('GET', 'n')).toBe('2');
});

test('a silent primary is given up', async () => {
  const { primary, replica } = await followScriptedPrimary({ 'repl-timeout': 1, 'replica-serve-stale-data': 'no' });
  expect(await replica.call('GET', 'old')).toBe('1');
  await primary.nextRequest();
  expect((await replica.call('GET', 'old')).error).toMatch(/^MASTERDOWN/);
});

test('a replica hides an expired key until its primary deletes it', async () => {
  const { primary, replica } = await startPair();
  await primary.call('SET', 'k', 1, 'PX', 60_000);
  await untilInStep(primary, replica);
  replica.clock.advance(120_000);
  expect([await replica.call('GET', 'k'), await replica.call('DBSIZE')]).toEqual([null, 1]);
  await primary.call('INCR', 'k');
  await primary.call('PERSIST', 'k');
  await until(() => replica.call('GET', 'k')).toBe('2');
});

test('a writable replica keeps its own writes to itself, and expires them', async () => {
  const { primary, replica } = await startPair({}, { 'replica-read-only': 'no' });
  const chained = await startReplicaOf(replica);
  await replica.call('SET', 'own', 1, 'PX', 100);
  await replica.call('SET', 'taken-over', 1, 'PX', 100);
  await primary.call('SET', 'taken-over', 2, 'PX', 60_000);
  await untilInStep(primary, chained);
  expect(await chained.call('KEYS', '*')).toEqual(['taken-over']);
  replica.clock.advance(120_000);
  await untilInfo(replica, { expired_keys: '1' });
  expect(await replica.call('DBSIZE')).toBe(1);
});

test("the primary's commands wait for a busy script", async () => {
  const { primary, replica } = await startPair({}, { 'busy-reply-threshold': 1 });
  const other = await replica.connect();
  const script = replica.call('EVAL', "while not redis.call('GET', 'k') do end return 'saw it'", 0);
  await replica.untilWaiting(1);
  await primary.call('SET', 'k', 'v');
  await until(() => replica.engine.info.read('Replication').slave_read_repl_offset).toBeGreaterThan(0);
  expect(await other.call('SCRIPT', 'KILL')).toBe('OK');
  expect((await script).error).toMatch(/killed/);
  await until(() => replica.call('GET', 'k')).toBe('v');
});

test('a chained replica starts in the database that the stream has selected', async () => {
  const { primary, replica } = await startPair();
  await primary.call('SELECT', 5);
  await primary.call('INCR', 'n');
  await untilInStep(primary, replica);
  const chained = await startReplicaOf(replica);
  await primary.call('INCR', 'n');
  await chained.call('SELECT', 5);
  await until(() => chained.call('GET', 'n')).toBe('2');
});

test('a replica logs in, and says why it cannot', async () => {
  const primary = await startTestServer();
  await primary.call('ACL', 'SETUSER', 'copier', 'on', '>secret', '+psync', '+replconf', '+ping');
  await primary.call('CONFIG', 'SET', 'requirepass', 'other');
  const replica = await startTestServer({ replicaof: `127.0.0.1 ${primary.port}` });
  await until(() => replica.logLines.join('')).toContain('NOAUTH');
  await replica.call('CONFIG', 'SET', 'masteruser', 'copier', 'masterauth', 'mistaken');
  await until(() => replica.logLines.join('')).toContain('WRONGPASS');
  await replica.call('CONFIG', 'SET', 'masterauth', 'secret');
  await untilLinked(replica);
  expect(replica.logLines.join('')).not.toMatch(/mistaken|secret/);
});

test('a replica follows over TLS', async () => {
  const primary = await startTestServer(TLS_SETTINGS, { freePorts: ['port', 'tls-port'] });
  await primary.call('SET', 'k', 'v');
  const port = primary.engine.config.values['tls-port'];
  const replica = await startReplicaOf({ port }, { ...TLS_SETTINGS, 'tls-replication': 'yes' });
  await primary.call('APPEND', 'k', 'w');
  await until(() => replica.call('GET', 'k')).toBe('vw');
});

test('a replica that restarts from its snapshot resumes', async () => {
  const settings = { dir: scratchFolder() };
  const { primary, replica } = await startPair({}, settings);
  await primary.call('SELECT', 5);
  await primary.call('INCR', 'n');
  await untilInStep(primary, replica);
  await replica.call('SHUTDOWN', 'SAVE');
  await primary.call('INCR', 'n');
  const restarted = await startReplicaOf(primary, settings);
  await restarted.call('SELECT', 5);
  await until(() => restarted.call('GET', 'n')).toBe('2');
  expect(await infoOf(primary)).toMatchObject({ sync_full: '1', sync_partial_ok: '1' });
});

test('after a promotion the other replica and the old primary resume', async () => {
  const { primary, replica } = await startPair();
  const other = await startReplicaOf(primary);
  await primary.call('INCR', 'n');
  for (const each of [replica, other]) await untilInStep(primary, each);
  await replica.call('REPLICAOF', 'NO', 'ONE');
  await replica.call('INCR', 'n');
  for (const each of [other, primary]) {
    await each.call('REPLICAOF', '127.0.0.1', replica.port);
    await until(() => each.call('GET', 'n')).toBe('2');
  }
  expect(await infoOf(replica)).toMatchObject({ sync_full: '0', sync_partial_ok: '2' });
});

test('an old primary that wrote on, even in the transaction that demotes it, is synced fully', async () => {
  const { primary, replica } = await startPair();
  await replica.call('REPLICAOF', 'NO', 'ONE');
  await replica.call('SET', 'kept', 'x'.repeat(100));
  for (const line of ['MULTI', 'SET lost 1', `REPLICAOF 127.0.0.1 ${replica.port}`, 'EXEC']) {
    await primary.call(...line.split(' '));
  }
  await untilLinked(primary);
  expect(await primary.call('KEYS', '*')).toEqual(['kept']);
});

test('FAILOVER swaps the roles without a full sync', async () => {
  const { primary, replica } = await startPair();
  await primary.call('INCR', 'n');
  expect(await primary.call('FAILOVER', 'TO', '127.0.0.1', replica.port)).toBe('OK');
  expect((await primary.call('INCR', 'n')).error).toMatch(/^READONLY/);
  expect(await replica.call('INCR', 'n')).toBe(2);
  await until(() => primary.call('GET', 'n')).toBe('2');
  expect(await infoOf(replica)).toMatchObject({ role: 'master', sync_full: '0' });
});

test('a FAILOVER that is refused leaves the primary in place', async () => {
  const { primary, replica } = await startPair();
  await replica.call('ACL', 'SETUSER', 'default', '-psync');
  await primary.call('FAILOVER');
  expect(await primary.call('INCR', 'n')).toBe(1);
  expect(await infoOf(primary)).toMatchObject({ role: 'master', master_failover_state: 'no-failover' });
  await until(() => replica.call('GET', 'n')).toBe('1');
});
