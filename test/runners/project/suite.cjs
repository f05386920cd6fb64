const assert = require('node:assert');
const { currentServer } = require('respite-server');
const app = require('./app.cjs');

const { resetEachTest } = JSON.parse(process.env.EXPECTED_OPTIONS);

/** The tests of one file. They are the same under every runner. */
module.exports = function suite(name) {
  const { describe, it, before, beforeAll = before } = globalThis.describe ? globalThis : require('node:test');
  const keysAtImport = app.ioredis.dbsize();

  describe(name, () => {
    beforeAll(async () => {
      assert.equal(await keysAtImport, 0);
      assert.equal(await app.ioredis.dbsize(), 0);
      await app.connected;
    });

    it('has one server behind every address', async () => {
      assert.equal(process.env.REDIS_URL, currentServer().url);
      await app.ioredis.incr('count');
      await app.nodeRedis.incr('count');
      await app.byVariables.incr('count');
      assert.equal(await currentServer().call('GET', 'count'), '3');
      // Nothing waits for these, and a reset must remove them all the same.
      app.ioredis.incr('count');
      app.nodeRedis.incr('count');
    });

    it('has the options', async () => {
      assert.equal(await app.ioredis.exists('count'), resetEachTest ? 0 : 1);
      assert.equal((await currentServer().call('CONFIG', 'GET', 'max-keys'))[1], '77');
    });

    it('waits for an event that only the server is working towards', async () => {
      await app.ioredis.config('SET', 'notify-keyspace-events', 'Ex');
      const subscriber = app.ioredis.duplicate();
      await subscriber.subscribe('__keyevent@0__:expired');
      const message = new Promise((resolve) => subscriber.once('message', (_, key) => resolve(key)));
      await app.ioredis.set('brief', 'x', 'PX', 100);
      assert.equal(await message, 'brief');
    });

    it('leaves a mess for the next file', async () => {
      await app.ioredis.set('left by', name);
      currentServer().faults.add({ command: 'DBSIZE', error: 'ERR left over' });
      await assert.rejects(app.ioredis.dbsize(), /left over/);
    });
  });
};
