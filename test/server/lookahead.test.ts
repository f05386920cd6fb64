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
