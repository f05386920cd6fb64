import assert from 'node:assert';
import { createRequire } from 'node:module';
import { mock, test } from 'node:test';
import { startServer } from 'respite-server';
import * as ours from 'respite-server/ioredis';
import { Ring } from 'respite-server/ring';
import declareHabits from './habits.cjs';

const require = createRequire(import.meta.url);

declareHabits(test, ours.default, {
  install: () => mock.timers.enable(),
  advance: (milliseconds) => mock.timers.tick(milliseconds),
  remove: () => mock.timers.reset(),
});

test('both formats have all that ioredis exports, and leave ioredis as it is', () => {
  const real = require('ioredis');
  const required = require('respite-server/ioredis');
  for (const same of [required.default, required.Redis, ours.default, ours.Redis]) assert.equal(same, required);
  assert.equal(Object.getPrototypeOf(required), real);
  const imported = { ...ours };
  const own = ['default', 'Redis', 'Cluster', 'print'];
  for (const name of Object.keys(real).filter((each) => each !== 'defaultOptions')) {
    assert.equal(imported[name], required[name], name);
    assert.equal(imported[name] === real[name], !own.includes(name), name);
  }
});

test('the ring works with this ioredis', async () => {
  const servers = await Promise.all([startServer(), startServer({ requirepass: 'pw' })]);
  const ring = new Ring({ nodes: servers.map(({ url }) => `${url}/1`), replicationFactor: 2 });
  try {
    await ring.set('k', 'v');
    await servers[0].stop();
    assert.equal(await ring.get('k'), 'v');
  } finally {
    await ring.close();
    await Promise.all(servers.map((server) => server.stop()));
  }
});
