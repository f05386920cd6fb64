import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

async function startLargeServer() {
  const server = await startTestServer({ 'enable-debug-command': 'yes' });
  await server.call('DEBUG', 'POPULATE', 30_000);
  return server;
}

test('a pipeline that blocks half-way goes on with its own requests', async () => {
  const { client, connect, untilWaiting } = await startLargeServer();
  client.socket.write('GET key:1\r\nBLPOP q 0\r\nGET key:2\r\nEVAL "return KEYS[1]" 1 k\r\nEVAL x 9\r\n');
  await untilWaiting(1);
  const other = await connect();
  other.socket.end('GET key:7\r\nMGET key:8 none\r\nRPUSH q a\r\n');

  await other.closed;
  await expect.poll(() => client.replies.length).toBe(5);
  expect(other.replies).toEqual(['value:7', ['value:8', null], 1]);
  expect(client.replies.slice(0, 4)).toEqual(['value:1', ['q', 'a'], 'value:2', 'k']);
  expect(client.replies[4].error).toContain('Number of keys');
});

test('a bad request ahead is answered in its turn', async () => {
  const { client } = await startLargeServer();
  client.socket.write('GET key:1\r\nGET key:2\r\n*1\r\n$x\r\nGET key:3\r\n');
  await client.closed;
  expect(client.replies).toEqual(['value:1', 'value:2', { error: 'ERR Protocol error: invalid bulk length' }]);
});

test('hashes that were worked out ahead do not outlast their database or their collection', async () => {
  const { connect, call } = await startLargeServer();
  const client = await connect();
  const members = Array.from({ length: 600 }, (_, number) => `m${number}`);
  await call('SADD', 'set', ...members);
  await call('SADD', 'other', ...members);
  const steps = [
    ['SISMEMBER set m1', 1],
    ['RENAME other set', 'OK'],
    ['SISMEMBER set m2', 1],
    ['SADD set m3', 0],
    ['MOVE key:1 1', 1],
    ['SELECT 1', 'OK'],
    ['GET key:1', 'value:1'],
    ['SWAPDB 0 1', 'OK'],
    ['GET key:2', 'value:2'],
    ['FLUSHALL', 'OK'],
    ['SELECT 0', 'OK'],
    ['SET key:3 new', 'OK'],
  ];
  client.socket.write(steps.map(([request]) => `${request}\r\n`).join(''));
  await expect.poll(() => client.replies).toEqual(steps.map(([, reply]) => reply));
  expect(await call('GET', 'key:3')).toBe('new');
});

test('a slow pipeline is answered in steps, in order', async () => {
  const { client, engine } = await startLargeServer();
  const writesBefore = engine.stats.writes;
  client.socket.write('ECHO a\r\nDEBUG SLEEP 0.002\r\nECHO b\r\nDEBUG SLEEP 0.002\r\nECHO c\r\n');
  await expect.poll(() => client.replies).toEqual(['a', 'OK', 'b', 'OK', 'c']);
  expect(engine.stats.writes - writesBefore).toBeGreaterThanOrEqual(3);
});
