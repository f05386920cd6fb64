import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';
import {
  infoOf,
  openRaw,
  scratchFolder,
  startPair,
  startReplicaOf,
  until,
  untilInfo,
  untilInStep,
  wire,
} from './support.ts';

test('SYNC sends a sized snapshot, leaves no file, and then sends the stream in the form of Redis', async () => {
  const dir = scratchFolder();
  const primary = await startTestServer({ dir, 'enable-debug-command': 'yes' });
  await primary.call('DEBUG', 'SET-ACTIVE-EXPIRE', 0);
  const raw = await openRaw(primary, 'SYNC', 'PING');
  await untilInfo(primary, { connected_slaves: '1' });
  const deadline = primary.clock.now() + 10;
  const lines = [
    'MULTI',
    'SET a 1 PX 10',
    'GET a',
    'SELECT 2',
    'SET b 2',
    'EXEC',
    'DEL none',
    'PUBLISH c m',
    'SELECT 0',
  ];
  for (const line of [...lines, 'SET d 1 PX 10']) await primary.call(...line.split(' '));
  primary.clock.advance(11);
  await primary.call('RANDOMKEY');

  const stream = () => raw.received.replace(/^\$(\d+)\r\n(.*)/s, (_, length, rest) => rest.slice(length));
  const written = wire(
    ...['MULTI', 'SELECT 0', `SET a 1 PXAT ${deadline}`, 'SELECT 2', 'SET b 2', 'EXEC', 'PUBLISH c m'],
    ...['SELECT 0', `SET d 1 PXAT ${deadline}`],
  );
  await until(stream).toBeOneOf([written + wire('DEL a', 'DEL d'), written + wire('DEL d', 'DEL a')]);
  expect(readdirSync(dir)).toEqual([]);
});

test('a snapshot alone, as redis-cli asks for it, starts no stream', async () => {
  const primary = await startTestServer();
  await primary.call('SET', 'some-key', 'v');
  await primary.call('FUNCTION', 'LOAD', "#!lua name=lib\nredis.register_function('f', function() end)");
  const whole = await openRaw(primary, 'REPLCONF capa eof rdb-only 1', 'SYNC');
  const functions = await openRaw(primary, 'REPLCONF capa eof rdb-only 1 rdb-filter-only functions', 'SYNC');
  await until(() => whole.socket.closed && functions.socket.closed).toBe(true);
  expect(whole.received).toMatch(/^\+OK\r\n\$EOF:(\w{40})\r\nREDIS.*lib.*some-key.*\1$/s);
  expect(functions.received).toMatch(/REDIS.*lib/s);
  expect(functions.received).not.toContain('some-key');
  expect(primary.engine.log.active).toBe(false);
});

test('a replica resumes only while the backlog holds what it lacks', async () => {
  const { primary } = await startPair({ 'repl-backlog-size': '16kb' });
  await primary.call('SET', 'k', 'v');
  const { master_replid: id } = await infoOf(primary);
  const resumed = await openRaw(primary, `PSYNC ${id} 1`);
  await until(() => resumed.received).toBe(`+CONTINUE\r\n${wire('SELECT 0', 'SET k v')}`);
  await primary.call('SET', 'k', 'x'.repeat(200_000));
  for (const request of [`${id} 1`, `${id} 999999`, `${'f'.repeat(40)} 200000`]) {
    const raw = await openRaw(primary, 'REPLCONF capa eof', `PSYNC ${request}`);
    await until(() => raw.received).toContain(`+FULLRESYNC ${id} `);
  }
  expect(await infoOf(primary)).toMatchObject({ sync_partial_ok: '1', sync_partial_err: '3' });
});

test.each([
  ['hard', 'replica 2mb 0 0'],
  ['soft', 'replica 0 2mb 60'],
])('a replica that stops reading is cut off at its %s limit, and the other goes on', async (_, limit) => {
  const { primary, replica } = await startPair({ 'client-output-buffer-limit': limit, dir: scratchFolder() });
  const stalled = await openRaw(primary, 'SYNC');
  await until(() => stalled.received).toContain('REDIS');
  stalled.socket.pause();
  for (let i = 0; i < 100 && (await infoOf(primary)).connected_slaves === '2'; i++) {
    expect(await primary.call('SET', 'k', String(i % 10).repeat(500_000))).toBe('OK');
    await untilInStep(primary, replica);
    primary.clock.advance(61_000);
  }
  expect(await infoOf(primary)).toMatchObject({
    connected_slaves: '1',
    client_output_buffer_limit_disconnections: '1',
    sync_full: '2',
  });
});

test('WAIT counts the replicas that have the writes of its client', async () => {
  const { primary } = await startPair();
  const silent = await openRaw(primary, 'REPLCONF capa eof', 'PSYNC ? -1');
  await until(() => silent.received).toMatch(/EOF:(\w{40}).*\1$/s);
  silent.socket.write(wire('REPLCONF ACK 0'));
  await primary.call('SET', 'k', 'v');
  expect(await primary.call('WAIT', 1, 0)).toBe(1);
  expect(await (await primary.connect()).call('WAIT', 2, 0)).toBe(2);

  const timedOut = primary.call('WAIT', 2, 1000);
  await primary.untilWaiting(1);
  primary.clock.advance(1000);
  expect(await timedOut).toBe(1);

  const durable = primary.call('WAITAOF', 0, 1, 0);
  await primary.untilWaiting(1);
  silent.socket.write(wire('REPLCONF ACK 1000 FACK 1000'));
  expect(await durable).toEqual([0, 1]);
});

test('WAITAOF waits for the append-only files of both, also after a full sync', async () => {
  const logging = (appendfsync) => ({ appendonly: 'yes', appendfsync, dir: scratchFolder() });
  const settings = logging('always');
  const primary = await startTestServer(logging('always'));
  await primary.call('SET', 'before', 1);
  const replica = await startReplicaOf(primary, settings);
  await primary.call('SET', 'after', 2);
  expect(await primary.call('WAITAOF', 1, 1, 0)).toEqual([1, 1]);
  await replica.server.stop();
  expect(await (await startTestServer(settings)).call('MGET', 'before', 'after')).toEqual(['1', '2']);

  await primary.call('CONFIG', 'SET', 'appendfsync', 'no');
  await primary.call('SET', 'unsynced', 3);
  const waiting = primary.call('WAITAOF', 1, 0, 0);
  await primary.untilWaiting(1);
  await (await primary.connect()).call('CONFIG', 'SET', 'appendonly', 'no');
  expect((await waiting).error).toMatch(/appendonly is disabled/);
});

test('min-replicas-to-write follows the replicas that come and go', async () => {
  const primary = await startTestServer({ 'min-replicas-to-write': 1 });
  const refusal = { error: 'NOREPLICAS Not enough good replicas to write.' };
  expect(await primary.call('SET', 'k', 'v')).toEqual(refusal);
  const replica = await startReplicaOf(primary);
  expect(await primary.call('SET', 'k', 'v')).toBe('OK');
  await replica.server.stop();
  await until(() => primary.call('SET', 'k', 'v')).toEqual(refusal);
});

test('a silent replica is pinged and then dropped, and the unused backlog goes with its listener', async () => {
  const primary = await startTestServer({ 'repl-timeout': 1, 'repl-ping-replica-period': 1, 'repl-backlog-ttl': 1 });
  const silent = await openRaw(primary, 'REPLCONF capa eof', 'PSYNC ? -1');
  await until(() => silent.received).toMatch(/EOF:(\w{40}).*\1$/s);
  silent.socket.write(wire('REPLCONF ACK 0'));
  await until(() => silent.socket.closed).toBe(true);
  expect(silent.received).toContain(wire('ping'));
  await untilInfo(primary, { repl_backlog_active: '0' });
  expect(primary.engine.log.active).toBe(false);
  expect(silent.received).not.toContain((await infoOf(primary)).master_replid);
}, 20_000);

test('a shutdown sends the last writes', async () => {
  const { primary, replica } = await startPair();
  await primary.call('WAIT', 1, 0);
  await openRaw(primary, 'SET last write', 'SHUTDOWN NOSAVE');
  await until(() => replica.call('GET', 'last')).toBe('write');
});
