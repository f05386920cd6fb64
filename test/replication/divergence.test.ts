import { expect, test, vi } from 'vitest';
import { Setbacks } from '../../src/replication/setbacks.ts';
import { ArenaFullError } from '../../src/store/arena.ts';
import { startTestServer } from '../support/test-server.ts';
import {
  followScriptedPrimary,
  ID,
  infoOf,
  scratchFolder,
  snapshotWith,
  startReplicaOf,
  startScriptedPrimary,
  until,
  untilInfo,
  untilLinked,
  wire,
} from './support.ts';

const GOOD = wire('SET good 1');
const AFTERWARDS = wire('SET astray 1', 'REPLCONF GETACK *');

const offerSnapshot = ({ socket }, snapshot, stream = '') =>
  socket.write(`+FULLRESYNC ${ID} 500\r\n$${snapshot.length}\r\n${snapshot}${stream}`, 'latin1');

test.each([
  ['an unknown command', wire('NO.SUCH k secret'), "its command NO.SUCH failed here: ERR unknown command 'NO.SUCH'"],
  ['an unknown option', wire('SET k secret NOVEL'), 'its command SET failed here: ERR syntax error'],
  ['an unreadable payload', wire('RESTORE k 0 secret'), 'ERR DUMP payload version or checksum are wrong'],
  ['a database to select', wire('SELECT 2'), 'it uses database 2'],
  ['a database to move to', wire('MOVE old 2'), 'ERR DB index is out of range'],
  ['an unknown command in a transaction', wire('MULTI', 'SET astray 1', 'NO.SUCH', 'EXEC'), 'unknown command'],
  ['a failure in a transaction', wire('MULTI', 'LPUSH old a', 'EXEC'), 'its transaction failed here: WRONGTYPE'],
  ['bytes that are no command', '*1\r\n:1\r\n', 'its stream is malformed'],
  ['a name that is not text', wire('A\r\nrole:master'), 'its command A\\r\\nrole:master failed'],
])('%s breaks the link, and the offset stays before it', async (_, stream, reason) => {
  const { primary, replica, socket } = await followScriptedPrimary({ databases: 2 });
  let sent = '';
  socket.on('data', (text) => (sent += text)).write(GOOD + stream + AFTERWARDS);
  expect(await primary.nextRequest()).toMatchObject({ id: '?', offset: -1 });
  expect(await infoOf(replica)).toMatchObject({
    master_link_status: 'down',
    master_link_down_reason: expect.stringContaining(reason),
    master_link_diverged_reason: expect.stringContaining(reason),
    slave_repl_offset: `${100 + GOOD.length}`,
  });
  for (const [, offset] of sent.matchAll(/ACK\r\n\$\d+\r\n(\d+)/g))
    expect(+offset).toBeLessThanOrEqual(100 + GOOD.length);
  expect((await replica.call('ROLE')).slice(3)).toEqual(['handshake', -1]);
  expect((await replica.call('KEYS', '*')).sort()).toEqual(['good', 'old']);
  expect(replica.logLines.join('')).toContain(reason);
  expect(replica.logLines.join('')).not.toContain('secret');
});

test('a lack of memory breaks the link', async () => {
  const { replica, socket } = await followScriptedPrimary();
  vi.spyOn(replica.engine.commands.get('set'), 'run').mockImplementation(() => {
    throw new ArenaFullError();
  });
  socket.write(GOOD);
  await untilInfo(replica, {
    master_link_diverged_reason: expect.stringContaining('OOM'),
    unexpected_error_replies: '1',
  });
});

test('its own replicas are down too, until a full sync has mended both', async () => {
  const { primary, replica, socket } = await followScriptedPrimary();
  const chained = await startReplicaOf(replica);
  socket.write(wire('NO.SUCH'));
  await untilInfo(chained, { master_link_down_reason: expect.stringContaining('NOMASTERLINK') });
  offerSnapshot(await primary.nextRequest(), await snapshotWith('SET new 1'));
  await untilLinked(chained);
  expect(await chained.call('KEYS', '*')).toEqual(['new']);
  expect(Object.keys(await infoOf(replica)).join()).not.toContain('_reason');
});

test('half a transaction is never taken for a place in the stream, even after a restart', async () => {
  const settings = { dir: scratchFolder() };
  const { primary, replica, socket } = await followScriptedPrimary(settings);
  socket.write(wire('MULTI', 'INCR n', 'SET k v NOVEL', 'EXEC'));
  await primary.nextRequest();
  await replica.call('SHUTDOWN', 'SAVE');
  const restarted = await startTestServer({ ...settings, replicaof: `127.0.0.1 ${primary.port}` });
  expect(await primary.nextRequest()).toMatchObject({ id: '?' });
  expect(await restarted.call('GET', 'n')).toBe('1');
});

test.each([
  ['a snapshot that cannot be read', async () => ['REDIS0099 and so on'], "Cannot load the primary's snapshot"],
  ['a command that fails after each sync', async () => [await snapshotWith(), wire('NO.SUCH')], 'unknown command'],
])('%s is followed by growing pauses', async (_, answer, reason) => {
  const primary = await startScriptedPrimary();
  const replica = await startTestServer({ replicaof: `127.0.0.1 ${primary.port}` });
  const offer = await answer();
  let request = await primary.nextRequest();
  for (const pauseMs of [250, 500]) {
    const offeredAt = performance.now();
    offerSnapshot(request, ...offer);
    request = await primary.nextRequest();
    expect(performance.now() - offeredAt).toBeGreaterThan(pauseMs * 0.9);
  }
  offerSnapshot(request, ...offer);
  await until(() => replica.logLines.join('')).toContain('Asking for a full sync in 1 s');
  expect(await infoOf(replica)).toMatchObject({
    master_link_down_reason: expect.stringContaining(reason),
    master_link_failed_syncs: '3',
  });
});

test('the pause stops growing at a minute, and starts over once a link has lasted as long', () => {
  const setbacks = new Setbacks();
  const pauses = Array.from({ length: 2000 }, () => setbacks.add());
  expect([pauses[7], pauses[8], pauses.at(-1)]).toEqual([32_000, 60_000, 60_000]);
  setbacks.noteUptime(59_000);
  expect(setbacks.add()).toBe(60_000);
  setbacks.noteUptime(60_000);
  expect(setbacks.add()).toBe(250);
});
