import { expect, test } from 'vitest';
import { encodeRequest } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

test('a client that half-closes gets every reply', async () => {
  const { client } = await startTestServer();
  client.socket.end(Buffer.concat([encodeRequest(['SET', 'k', 'a\r\nb']), Buffer.from('GET k\r\nincr "n\\x31"\n')]));
  await client.closed;
  expect(client.replies).toEqual(['OK', 'a\r\nb', 1]);
});
