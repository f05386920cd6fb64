import { describe, expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { startTestServer } from '../support/test-server.ts';

const BUSY = { error: expect.stringMatching(/^BUSY .* SCRIPT KILL/) };
const KILLED = { error: expect.stringMatching(/^ERR Script killed by user/) };

async function startImpatientServer() {
  const server = await startTestServer({ 'busy-reply-threshold': 1 });
  return { ...server, other: await server.connect() };
}

/** Lua that spins until the key `go` exists, which only the test's own hand on the store can bring about. */
const UNTIL_GO = `while redis.call('exists', 'go') == 0 do end`;
function release(engine) {
  engine.keyspace.databases[0].strings.set(Slice.from('go'), Slice.from('1'));
}

describe('a script that never ends', () => {
  test.each([
    'while true do end',
    'while true do pcall(function() while true do end end) end',
    'xpcall(function() while true do end end, function() end)',
    'coroutine.wrap(function() pcall(function() while true do end end) end)()',
    'local function f(n) if n > 0 then pcall(f, n - 1) pcall(f, n - 1) end end f(90)',
    'while true do table.sort({3, 2, 1}, function(a, b) return a < b end) end',
  ])('makes others BUSY and can be killed: %s', async (script) => {
    const { client, other, untilWaiting } = await startImpatientServer();
    client.send('EVAL', script, 0);
    client.send('PING');
    await untilWaiting(1);
    expect(await other.call('GET', 'k')).toEqual(BUSY);
    expect(await other.call('FUNCTION', 'KILL')).toEqual(BUSY);
    expect(await other.call('SCRIPT', 'KILL')).toBe('OK');
    expect([await client.read(), await client.read()]).toEqual([KILLED, 'PONG']);
    expect(await other.call('EVAL', 'return select(2, pcall(function() return 1 end))', 0)).toBe(1);
  });

  test('is stopped where it cannot be paused, if it has not written', async () => {
    const { call } = await startImpatientServer();
    const script = `while true do pcall(string.gsub, 'a', 'a', function() while true do end end) end`;
    expect((await call('EVAL', script, 0)).error).toMatch(/^ERR Script stopped: .*busy-reply-threshold/);
    expect(await call('EVAL', 'return 1', 0)).toBe(1);
  });

  test('leaves only SHUTDOWN NOSAVE once it has written', async () => {
    const { client, other, untilWaiting } = await startImpatientServer();
    client.send('EVAL', `redis.call('set', 'k', 1) while true do end`, 0);
    await untilWaiting(1);
    expect((await other.call('SCRIPT', 'KILL')).error).toMatch(/^UNKILLABLE/);
    expect(await other.call('SHUTDOWN')).toEqual(BUSY);
    expect(await other.call('SHUTDOWN', 'NOSAVE')).toEqual({ closed: true });
  });

  test('can be killed inside EXEC, which goes on', async () => {
    const { call, client, other, untilWaiting } = await startImpatientServer();
    const spin = ['EVAL', 'while true do end', 0];
    for (const words of [['MULTI'], ['INCR', 'n'], spin, spin, ['INCR', 'n']]) await call(...words);
    let reply;
    client.call('EXEC').then((value) => {
      reply = value;
    });
    await untilWaiting(1);
    while (!reply) await other.call('SCRIPT', 'KILL');
    expect(reply).toEqual([1, KILLED, KILLED, 2]);
    expect(await call('GET', 'n')).toBe('2');
  });

  test('shows in FUNCTION STATS and yields to FUNCTION KILL, if it is a function', async () => {
    const { call, client, other, untilWaiting } = await startImpatientServer();
    await call('FUNCTION', 'LOAD', `#!lua name=l\nredis.register_function('spin', function() while true do end end)`);
    client.send('FCALL', 'spin', 0, 'x');
    await untilWaiting(1);
    const [, running] = await other.call('FUNCTION', 'STATS');
    expect(running.slice(0, 4)).toEqual(['name', 'spin', 'command', ['FCALL', 'spin', '0', 'x']]);
    expect(await other.call('FUNCTION', 'KILL')).toBe('OK');
    expect(await client.read()).toEqual(KILLED);
  });

  test('is refused as a library', async () => {
    const { call } = await startTestServer();
    expect((await call('FUNCTION', 'LOAD', '#!lua name=l\nwhile true do end')).error).toMatch(/FUNCTION LOAD timeout/);
  });
});

describe('a script that is paused and goes on', () => {
  test('keeps the results and errors of the calls that it was in', async () => {
    const { client, engine, untilWaiting } = await startImpatientServer();
    const inner = `function() ${UNTIL_GO} error('late', 0) end`;
    const body = `function() coroutine.yield(xpcall(${inner}, function(e) return e .. '!' end)) end`;
    client.send('EVAL', `return {pcall(function() return ARGV[1], coroutine.wrap(${body})() end)}`, 0, 'a');
    await untilWaiting(1);
    release(engine);
    expect(await client.read()).toEqual([1, 'a', null, 'late!']);
  });

  test('sees one time, wakes nobody before its end, and is logged as one unit', async () => {
    const { call, client, other, engine, clock, untilWaiting } = await startImpatientServer();
    await call('SET', 'brief', 'here', 'PX', 10);
    other.send('BLPOP', 'q', 0);
    await untilWaiting(1);
    const units = [];
    engine.log.subscribe((commands) => units.push(commands.map(({ args }) => args.toArray().join(' '))));
    const script = `redis.call('rpush', 'q', 'a') ${UNTIL_GO} return {redis.call('get', 'brief'), redis.call('rpush', 'q', 'b')}`;
    client.send('EVAL', script, 0);
    await untilWaiting(2);
    clock.advance(1000);
    release(engine);
    expect(await client.read()).toEqual(['here', 2]);
    expect(await other.read()).toEqual(['q', 'a']);
    expect(units[0]).toEqual(['rpush q a', 'rpush q b']);
  });

  test('outlives its client', async () => {
    const { client, other, engine, untilWaiting } = await startImpatientServer();
    client.send('EVAL', `${UNTIL_GO} redis.call('set', 'k', ARGV[1])`, 0, 'done');
    await untilWaiting(1);
    await client.close();
    expect(await other.call('GET', 'k')).toEqual(BUSY);
    release(engine);
    await expect.poll(() => other.call('GET', 'k')).toBe('done');
  });
});

describe('a script that has written', () => {
  test('finishes in every place where it cannot be paused, and then makes others BUSY', async () => {
    const { call, client, other, engine, untilWaiting } = await startImpatientServer();
    // Processor time never runs ahead of the real time by much, so the wait outlasts the grace of one second.
    const script = `
      local function wait() local start = os.clock() while os.clock() - start < 1.5 do end end
      local function inReader() load(wait) end
      local function inIterator() for _ in inReader do end end
      local function inMetamethod() return setmetatable({}, {__index = inIterator}).x end
      local function inGsub() ('a'):gsub('a', inMetamethod) end
      redis.call('rpush', 'steps', 'first')
      table.sort({1, 2}, inGsub)
      ${UNTIL_GO}
      return redis.call('rpush', 'steps', 'last')`;
    client.send('EVAL', script, 0);
    await untilWaiting(1);
    expect(await other.call('GET', 'k')).toEqual(BUSY);
    release(engine);
    expect(await client.read()).toBe(2);
    expect(await call('LRANGE', 'steps', 0, -1)).toEqual(['first', 'last']);
  }, 30_000);
});
