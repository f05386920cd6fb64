import { encodeRequest } from '../support/test-client.ts';

// A shape is one of the forms that a type takes in memory: a function from a key to the commands that make it.

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const names = (count, length = 0) => times(count, (index) => `m${index}`.padEnd(length, '.'));
export const text = (length) => 'x'.repeat(length);

const KEY = '########';
const BATCH_BYTES = 100_000;

/** Makes `count` keys of one shape, named `prefix:0` and so on. Throws at the first error reply. */
export async function fill(client, shape, prefix, count) {
  const commands = shape(KEY);
  const template = Buffer.concat(commands.map(encodeRequest)).toString('latin1').split(`$${KEY.length}\r\n${KEY}`);
  for (let made = 0; made < count; ) {
    let requests = '';
    let replies = 0;
    for (; made < count && requests.length < BATCH_BYTES; replies += commands.length) {
      const key = `${prefix}:${made++}`;
      requests += template.join(`$${key.length}\r\n${key}`);
    }
    client.socket.write(requests, 'latin1');
    for (; replies > 0; replies--) {
      const reply = await client.read();
      if (reply?.error || reply?.closed) throw new Error(reply.error ?? 'the server closed the connection');
    }
  }
}

/** Opens so many collections in database 9 that every small one before them is packed. Database 0 is selected after. */
export async function packAll(client) {
  await client.call('SELECT', 9);
  await fill(client, (key) => [['SADD', key, 1]], 'other', 400);
  await client.call('FLUSHDB');
  await client.call('SELECT', 0);
}
