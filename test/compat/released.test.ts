import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../src/index.ts';

// What worked in Respite 0.1 keeps working without `emulate`. The file has the names in that release's replies.
const RELEASED = readFileSync(new URL('released-fields.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(': '));

async function start(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

function namesIn(request, reply) {
  if (request === 'ACL CAT') return reply;
  if (request === 'MEMORY STATS') return reply.filter((_, index) => index % 2 === 0);
  if (request === 'CLIENT INFO') return reply.match(/[\w-]+(?==)/g);
  return reply.match(/^INFO [A-Z]/.test(request) ? /^\w+(?=:)/gm : /(?<=^# )\w+/gm);
}

test.each(RELEASED)('%s moves no field', async (request, line) => {
  const server = await start();
  await server.call('SET', 'k', 'v');
  const released = line.split(' ');
  const names = namesIn(request, await server.call(...request.split(' ')));
  expect(names.slice(0, released.length)).toEqual(released);
});

test('SORT takes the numbers of both Redis 8.0 and 8.8', async () => {
  const server = await start();
  await server.call('RPUSH', 'l', '1e999', '0x10', '3\0x', '', '-1');
  expect(await server.call('SORT', 'l')).toEqual(['-1', '', '3\0x', '0x10', '1e999']);
});
