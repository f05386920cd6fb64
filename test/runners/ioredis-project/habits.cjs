// What suites that were written for ioredis-mock rely on. Each runner runs these with real timers and with fake ones.
const assert = require('node:assert');

/** Not `events.once`, which rejects on an `error` that the client recovers from. */
const event = (emitter, name) => new Promise((resolve) => emitter.once(name, (...args) => resolve(args)));

const HABITS = {
  async 'clients of one address share data, however it is written'(Redis, port) {
    await new Redis(port).set('k', 'v');
    const same = [
      [`redis://127.0.0.1:${port}`],
      [port, 'localhost'],
      [{ port: String(port) }],
      [port, '127.0.0.1', {}],
      [{ port, host: '::1' }],
    ];
    for (const args of same) assert.equal(await new Redis(...args).get('k'), 'v');
    assert.equal(await new Redis(port, 'elsewhere.invalid').get('k'), null);
    assert.equal(await new Redis({ port, db: 1 }).get('k'), null);
    assert.equal(await Redis.createClient(port).createConnectedClient().get('k'), 'v');
  },

  async 'data stores each type, once, under the prefix and in the database'(Redis, port) {
    const scores = new Map([
      ['m', { score: 2, value: 'm' }],
      ['n', 1],
    ]);
    const data = { n: 5, bytes: Buffer.of(255), list: ['a', 1], set: new Set(['x']), hash: { f: 'é' }, scores };
    const redis = new Redis({ port, db: 2, keyPrefix: 'p:', data: { ...data, log: [['1-1', ['f', 'v']]], none: [] } });
    assert.equal(await redis.incr('n'), 6);
    assert.equal(await redis.duplicate({ keyPrefix: '' }).get('p:n'), '6');
    assert.equal((await redis.getBuffer('bytes'))[0], 255);
    assert.deepEqual(await redis.lrange('list', 0, -1), ['a', '1']);
    assert.deepEqual(await redis.smembers('set'), ['x']);
    assert.deepEqual(await redis.hgetall('hash'), { f: 'é' });
    assert.deepEqual(await redis.zrange('scores', 0, -1), ['n', 'm']);
    assert.deepEqual(await redis.xrange('log', '-', '+'), [['1-1', ['f', 'v']]]);
    assert.equal(await redis.dbsize(), 7);
    new Redis({ port, db: 2, data: { 'p:list': 'replaced' } });
    assert.equal(await redis.get('list'), 'replaced');
  },

  async 'bad data is named'(Redis, port) {
    assert.throws(() => new Redis({ port, data: { user: { address: {} } } }), /data\['user'\] holds \{\}/);
    assert.throws(() => new Redis({ port, data: [] }), /data must be an object/);
    const [error] = await event(new Redis({ port, data: { z: new Map([['m', 'high']]) } }), 'error');
    assert.match(error.message, /not a valid float/);
    assert.equal(await new Redis(port).ping(), 'PONG');
  },

  async 'a message that is published right after subscribing arrives'(Redis, port) {
    const publisher = new Redis(port);
    for (const subscriber of [() => new Redis(port), () => publisher.duplicate()]) {
      const client = subscriber();
      client.subscribe('news');
      publisher.publish('news', 'hello');
      assert.deepEqual(await event(client, 'message'), ['news', 'hello']);
    }
  },

  async 'commands keep their order while the client connects'(Redis, port) {
    const redis = new Redis({ port, db: 3, connectionName: 'app' });
    for (let i = 0; i < 100; i++) await void redis.rpush('order', i);
    assert.deepEqual(
      await redis.lrange('order', 0, -1),
      Array.from({ length: 100 }, (_, i) => String(i)),
    );
    assert.match(await redis.client('INFO'), / name=app .* db=3 /);
  },

  async 'scripts, pipelines and transactions'(Redis, port) {
    const redis = new Redis({ port, data: { k: 5 }, enableAutoPipelining: true });
    redis.defineCommand('multiply', { numberOfKeys: 1, lua: 'return redis.call("GET", KEYS[1]) * ARGV[1]' });
    assert.deepEqual(await redis.pipeline().multiply('k', 10).incr('k').exec(), [
      [null, 50],
      [null, 6],
    ]);
    await redis.watch('k');
    await redis.duplicate().del('k');
    assert.equal(await redis.multi().set('k', 1).exec(), null);
    await assert.rejects(redis.eval('return redis.call("NOPE")', 0), Redis.ReplyError);
    const large = 'x'.repeat(17e6);
    await redis.set('large', large);
    assert.ok((await Promise.all([redis.get('large'), redis.get('large')])).every((value) => value === large));
  },

  async 'events of the connection'(Redis, port) {
    const redis = new Redis({ port, lazyConnect: true });
    const seen = [];
    for (const name of ['connect', 'ready', 'close', 'end']) redis.on(name, () => seen.push(name));
    await redis.connect();
    await Promise.all([redis.quit(), event(redis, 'end')]);
    assert.deepEqual(seen, ['connect', 'ready', 'close', 'end']);
    await redis.connect();
    const blocked = assert.rejects(redis.blpop('never', 0), /Connection is closed/);
    redis.disconnect();
    await blocked;
    const unused = new Redis(port);
    unused.disconnect();
    await event(unused, 'end');
    assert.match(await new Redis(port).info('clients'), /connected_clients:1\r/);
  },

  async 'the credentials and TLS of a real server are accepted'(Redis, port) {
    assert.equal(await new Redis(`rediss://app:secret@cache.invalid:${port}`).acl('WHOAMI'), 'default');
    await new Redis(port).acl('SETUSER', 'reader', 'on', '>pw', '+@all', '-set');
    await assert.rejects(new Redis({ port, username: 'reader', password: 'pw' }).set('k', 1), /NOPERM/);
  },

  async 'a server that was given a password asks for it'(Redis, port) {
    Redis.serverAt(port, { requirepass: 'pw' });
    assert.throws(() => Redis.serverAt(port, {}), /has started/);
    assert.equal(await new Redis({ port, password: 'pw' }).ping(), 'PONG');
    const stranger = new Redis({ port, retryStrategy: null }).on('error', () => {});
    await assert.rejects(stranger.ping(), /NOAUTH/);
  },

  async 'a test reaches the server behind a client'(Redis, port) {
    const redis = new Redis({ port, notifyKeyspaceEvents: 'Ex', retryStrategy: null });
    const server = Redis.serverOf(redis);
    assert.equal(await server.call('SET', 'k', 'v', 'EX', 60), 'OK');
    const subscriber = redis.duplicate();
    await subscriber.subscribe('__keyevent@0__:expired');
    server.clock.advance(61_000);
    assert.equal((await event(subscriber, 'message'))[1], 'k');
    server.faults.add({ command: 'GET', error: 'ERR broken', times: 1 });
    await assert.rejects(redis.get('k'), /broken/);
    assert.deepEqual(server.commands.list('GET'), [['GET', 'k']]);
    await Promise.all([server.stop(), event(redis, 'end')]);
    assert.equal((await event(redis.duplicate(), 'error'))[0].code, 'ECONNREFUSED');
    await server.restart();
    assert.equal(await redis.duplicate().ping(), 'PONG');
    assert.throws(() => Redis.serverOf({}), /one that respite-server\/ioredis made/);
  },

  async 'a loop of commands does not starve timers'(Redis, port) {
    const redis = new Redis(port);
    Redis.serverOf(redis).faults.add({ command: 'SET', delayMs: 5 });
    redis.duplicate().set('done', 1);
    let reply = null;
    while (reply === null) reply = await redis.get('done');
    assert.equal(reply, '1');
  },

  async 'Cluster is a client of its first node'(Redis, port) {
    const cluster = new Redis.Cluster([{ host: 'localhost', port }], { keyPrefix: 'c:' });
    await cluster.duplicate().set('k', 'v');
    assert.deepEqual(await Promise.all(cluster.nodes('master').map((node) => node.keys('*'))), [['c:k']]);
    assert.equal(await new Redis.Cluster([`redis://localhost:${port}`]).get('c:k'), 'v');
  },
};

/** `advance` moves the fake timers without running any promise. */
const UNDER_FAKE_TIMERS = {
  async 'advancing expires keys'(Redis, port, advance) {
    const redis = new Redis({ port, notifyKeyspaceEvents: 'Ex' });
    const subscriber = redis.duplicate();
    await subscriber.subscribe('__keyevent@0__:expired');
    await redis.set('k', 'v', 'EX', 60);
    advance(59_999);
    assert.equal(await redis.pttl('k'), 1);
    const expired = event(subscriber, 'message');
    advance(1);
    assert.equal(await redis.dbsize(), 0);
    assert.equal((await expired)[1], 'k');
    assert.equal(await redis.xadd('log', '*', 'f', 'v'), `${Date.now()}-0`);
  },

  async 'advancing ends a blocking command'(Redis, port, advance) {
    const redis = new Redis(port);
    await redis.ping();
    const popped = redis.blpop('queue', 3600);
    advance(3_599_999);
    assert.match(await redis.duplicate().info('clients'), /blocked_clients:1\r/);
    advance(1);
    assert.equal(await popped, null);
  },

  async 'advancing lets a dropped client reconnect'(Redis, port, advance) {
    const redis = new Redis({ port, retryStrategy: () => 50 });
    Redis.serverOf(redis).faults.add({ command: 'INCR', drop: 'after', times: 1 });
    const count = redis.incr('n');
    await event(redis, 'reconnecting');
    advance(50);
    assert.equal(await count, 2);
  },
};

/** `timers` has `install`, `advance` and `remove`. */
module.exports = function declareHabits(test, Redis, timers) {
  let port = 7000;
  for (const [name, habit] of Object.entries(HABITS)) test(name, () => habit(Redis, ++port));
  for (const [name, habit] of Object.entries({ ...HABITS, ...UNDER_FAKE_TIMERS })) {
    test(`under fake timers: ${name}`, () => {
      timers.install();
      return habit(Redis, ++port, timers.advance).finally(timers.remove);
    });
  }
};
module.exports.count = 2 * Object.keys(HABITS).length + Object.keys(UNDER_FAKE_TIMERS).length;
