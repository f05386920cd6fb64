const assert = require('node:assert');

/** Real clients on real sockets, under fake timers that leave alone what the manual says they need. */
module.exports = async function overSockets({ startServer }, RealRedis, timers) {
  const server = await startServer({ clock: 'timers' });
  const clients = {
    nextTick: () => new RealRedis(server.url, { lazyConnect: true }),
    setImmediate: () => require('redis').createClient({ url: server.url }),
  };
  for (const [needed, create] of Object.entries(clients)) {
    timers.installAllBut(needed);
    const client = create();
    await client.connect();
    await client.set('token', 'x');
    await client.expire('token', 60);
    timers.advance(60_000);
    assert.equal(await client.get('token'), null);
    await client.quit();
    timers.remove();
  }
  await server.stop();
};
