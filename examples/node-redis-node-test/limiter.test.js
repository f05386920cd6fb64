import assert from 'node:assert/strict';
import { beforeEach, test } from 'node:test';
import { currentServer } from 'respite-server';
import { allow } from './limiter.js';

const server = currentServer();
const tryFourTimes = (user) => Promise.all([allow(user), allow(user), allow(user), allow(user)]);

beforeEach(() => server.reset());

test('the fourth request is refused', async () => {
  assert.deepEqual(await tryFourTimes('alice'), [true, true, true, false]);
  assert.equal(await allow('bob'), true);
});

test('a refused request does not extend the minute', async () => {
  server.clock.freeze();
  await tryFourTimes('alice');
  server.clock.advance(59_000);
  assert.equal(await allow('alice'), false);
  server.clock.advance(1001);
  assert.equal(await allow('alice'), true);
});

test('the count and its TTL are one transaction', async () => {
  await allow('alice');
  assert.deepEqual(
    server.commands.list().map(([name]) => name),
    ['MULTI', 'INCR', 'EXPIRE', 'EXEC'],
  );
});
