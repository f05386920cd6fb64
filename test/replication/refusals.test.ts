import { expect, test } from 'vitest';
import { followScriptedPrimary, ID, openRaw, snapshotWith, startPair, until, untilInfo } from './support.ts';

test.each([
  [['TO', '127.0.0.1', 1], 'ERR FAILOVER target HOST and PORT is not a replica.'],
  [['FORCE', 'TIMEOUT', 100], 'ERR FAILOVER with force option requires both a timeout and target HOST and IP.'],
])('FAILOVER %j is refused, and writes go on', async (words, error) => {
  const { primary } = await startPair();
  expect(await primary.call('FAILOVER', ...words)).toEqual({ error });
  expect(await primary.call('INCR', 'n')).toBe(1);
});

test('while a FAILOVER waits for its replica, nothing else may change the roles', async () => {
  const { primary, replica } = await startPair();
  await replica.call('CLIENT', 'PAUSE', 60_000, 'WRITE');
  await primary.call('INCR', 'n');
  expect(await primary.call('FAILOVER')).toBe('OK');
  await untilInfo(primary, { master_failover_state: 'waiting-for-sync' });

  expect(await primary.call('FAILOVER')).toEqual({ error: 'ERR FAILOVER already in progress.' });
  expect(await primary.call('REPLICAOF', 'NO', 'ONE')).toEqual({
    error: 'ERR REPLICAOF not allowed while failing over.',
  });
  const latecomer = await openRaw(primary, 'PSYNC ? -1');
  await until(() => latecomer.received).toBe("-NOMASTERLINK Can't SYNC while failing over\r\n");

  expect(await primary.call('FAILOVER', 'ABORT')).toBe('OK');
  expect(await primary.call('INCR', 'n')).toBe(2);
});

const NEW_ID = 'b'.repeat(40);

/** Offers a full sync to a replica that holds the key `old`, and returns the request that it makes after that. */
async function offer(payload) {
  const { primary, replica, socket } = await followScriptedPrimary();
  socket.destroy();
  (await primary.nextRequest()).socket.write(`+FULLRESYNC ${NEW_ID} 7\r\n${payload}`, 'latin1');
  const { id, offset } = await primary.nextRequest();
  return { id, offset, keys: await replica.call('KEYS', '*'), log: replica.logLines.join('\n') };
}

test('a replica that gets no snapshot keeps its data and its place', async () => {
  const log = expect.stringContaining('it answered PSYNC with: +OK');
  expect(await offer('+OK\r\n')).toEqual({ id: ID, offset: 101, keys: ['old'], log });
});

test('after a whole snapshot with a wrong end mark, a replica reconnects and asks for what follows it', async () => {
  const payload = `$EOF:${'m'.repeat(40)}\r\n${await snapshotWith('SET new 1')}${'x'.repeat(40)}`;
  const log = expect.stringContaining('does not end where it said');
  expect(await offer(payload)).toEqual({ id: NEW_ID, offset: 8, keys: ['new'], log });
});
