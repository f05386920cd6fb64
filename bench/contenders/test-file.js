// One test file, in a process of its own: it loads its client, empties the server, runs a script, and awaits its calls.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const CALLS_A_ROUND = 4;
const { client, port, mockFolder, coldCalls, warmCalls } = JSON.parse(process.argv[2]);
const require = createRequire(import.meta.url);

const CLIENTS = {
  respite: () => new (require('respite-server/ioredis'))(),
  peer: () => new (require('ioredis'))(port, '127.0.0.1'),
  mock: () => new (createRequire(join(resolve(mockFolder), 'index.js'))('ioredis-mock'))(),
};

async function exercise(redis, calls) {
  for (let round = 0; round < calls / CALLS_A_ROUND; round++) {
    const [key, value] = [`session:${round}`, `user ${round}`];
    await redis.set(key, value, 'EX', 600);
    assert.equal(await redis.get(key), value);
    await redis.hset('profile', `field:${round % 500}`, round);
    await redis.incr('visits');
  }
}

const began = performance.now();
const redis = CLIENTS[client]();
await redis.flushall();
assert.equal(await redis.eval("return redis.call('INCR', KEYS[1])", 1, 'visits'), 1);
const readyAt = performance.now();
await exercise(redis, coldCalls);
const coldAt = performance.now();
await exercise(redis, warmCalls);
console.log(JSON.stringify({ ready: readyAt - began, cold: coldAt - began, warm: performance.now() - coldAt }));
redis.disconnect();
