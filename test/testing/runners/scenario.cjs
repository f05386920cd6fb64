const assert = require('node:assert');
const { connect } = require('node:net');

/** Needs each kind of timer that the server uses, and the real time. */
module.exports = async function scenario({ startServer, ReplyError }) {
  const server = await startServer();
  const socket = connect(server.port, server.host).setEncoding('utf8');
  const ask = (line) => new Promise((resolve) => socket.once('data', resolve).write(`${line}\r\n`));
  try {
    assert.ok(server.clock.now() > Date.UTC(2020, 0));
    server.faults.add({ command: 'SET', delayMs: 5 });
    assert.equal(await ask('SET token x EX 60'), '+OK\r\n');
    assert.equal(await ask('BLPOP q 0.01'), '*-1\r\n');
    assert.equal(await server.call('BLPOP', 'q', 0.01), null);
    await server.call('SET', 'bytes', new Uint8Array([255]));
    await assert.rejects(server.call('INCR', 'bytes'), ReplyError);
    await server.restore(await server.snapshot());
    await server.restart();
    assert.equal((await server.callBuffer('GET', 'bytes'))[0], 255);
    assert.equal(await server.call('EVAL', 'return redis.call("DBSIZE")', 0), 2);
    server.clock.set(new Date(server.clock.now() + 61_000));
    assert.equal(await server.call('DBSIZE'), 1);
  } finally {
    socket.destroy();
    await server[Symbol.asyncDispose]();
  }
};
