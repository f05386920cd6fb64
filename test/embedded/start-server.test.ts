import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConfigurationError, ReplyError, RespiteError, startServer } from '../../src/index.ts';
import { temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

async function start(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return { server, client: server.port ? await TestClient.connect(server.port) : undefined };
}

const untilBlocked = (server) => expect.poll(() => server.call('INFO', 'clients')).toContain('blocked_clients:1');

describe('options', () => {
  test('any parameter is given in camelCase, as its natural type', async () => {
    const { server } = await start({ maxmemory: '1mb', maxKeys: 5, protectedMode: false, bind: ['127.0.0.1'] });
    const settingOf = async (name) => (await server.call('CONFIG', 'GET', name))[1];
    const names = ['maxmemory', 'max-keys', 'protected-mode', 'maxmemory-policy', 'save'];
    expect(await Promise.all(names.map(settingOf))).toEqual(['1048576', '5', 'no', 'allkeys-lru', '']);
    expect(server.url).toBe(`redis://127.0.0.1:${server.port}`);
  });

  test.each([
    [{ maxKeys: -1 }, /^maxKeys: argument must be between/],
    [{ maxkeyz: 1 }, /^unknown option maxkeyz$/],
    [{ 'max-keys': 1 }, /write maxKeys$/],
    [{ maxmemory: {} }, /^maxmemory must be/],
    [{ seed: 0.5 }, /^seed must be an integer/],
    [{ daemonize: true }, /only to the respite program/],
    [{ port: false }, /nothing to listen on/],
    [null, /^options must be an object/],
  ])('%j is refused', async (options, message) => {
    const error = await startServer(options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigurationError);
    expect(error.message).toMatch(message);
  });

  test('a taken port is an error of ours', async () => {
    const { server } = await start();
    await expect(startServer({ port: server.port })).rejects.toThrow(RespiteError);
  });

  test('text ports are picked too, and kept by a restart', async () => {
    const { server } = await start({ linePort: 0, sizedPort: 0 });
    await server.restart();
    const line = await TestClient.connect(server.linePort);
    line.socket.removeAllListeners('data').write('PUT k v\n');
    await expect.poll(() => server.call('GET', 'k')).toBe('v');
    expect(new Set([server.port, server.linePort, server.sizedPort]).size).toBe(3);
  });

  test('a Unix socket alone, which is gone after the stop', async () => {
    const dir = temporaryFolder();
    const path = join(dir, 's');
    const { server } = await start({ port: false, unixsocket: path, unixsocketperm: 0o700 });
    expect(server.url).toBe(`unix://${path}`);
    expect(await (await TestClient.connect({ path })).call('CONFIG', 'GET', 'unixsocketperm')).toContain('700');
    await server.stop();
    expect(readdirSync(dir)).toEqual([]);
  });

  test('a seed makes chance repeatable, also after each reset', async () => {
    const draw = async ({ call }) => {
      await call('SADD', 's', ...Array.from({ length: 500 }, (_, n) => `m${n}`));
      return call('SPOP', 's', 10);
    };
    const servers = await Promise.all([7, 7, 8].map(async (seed) => (await start({ seed })).server));
    const [first, same, other] = await Promise.all(servers.map(draw));
    expect(same).toEqual(first);
    expect(other).not.toEqual(first);
    await servers[0].reset();
    const afterReset = await draw(servers[0]);
    await servers[0].reset();
    expect(await draw(servers[0])).toEqual(afterReset);
  });
});

describe('clock', () => {
  test('a key expires at once, and its event goes out', async () => {
    const { server, client } = await start({ notifyKeyspaceEvents: 'Ex', hz: 1 });
    const redis = new Redis(server.url);
    onTestFinished(() => redis.disconnect());
    await client.call('SUBSCRIBE', '__keyevent@0__:expired');
    await redis.set('token', 'x', 'EX', 3600);
    server.clock.advance(3_601_000);
    expect(await server.call('DBSIZE')).toBe(0);
    expect(await client.read()).toEqual(['message', '__keyevent@0__:expired', 'token']);
  });

  test('it governs TIME, stream ids, idle times and timeouts', async () => {
    const { server, client } = await start();
    server.clock.freeze(new Date(5_000_000));
    expect((await server.call('TIME'))[0]).toBe('5000');
    expect(await server.call('XADD', 's', '*', 'f', 'v')).toBe('5000000-0');
    const popped = client.call('BLPOP', 'q', 60);
    await untilBlocked(server);
    server.clock.advance(61_000);
    expect(await popped).toBeNull();
    expect(await server.call('OBJECT', 'IDLETIME', 's')).toBe(61);
    server.clock.unfreeze();
    await expect.poll(() => server.clock.now()).toBeGreaterThan(5_061_000);
  });

  test.each([-1, 0.5, Number.NaN, '5', 2 ** 53])('%s is no time', async (bad) => {
    const { clock } = (await start()).server;
    for (const move of [clock.advance, clock.set, clock.freeze]) expect(() => move(bad)).toThrow(ConfigurationError);
  });
});

describe('faults', () => {
  test('an error strikes by command and key, as often as asked', async () => {
    const { server, client } = await start();
    server.faults.add({ command: 'mset', key: 'user:*', error: 'OOM full', times: 1 });
    expect(await client.call('MSET', 'other', 'user:1')).toBe('OK');
    expect(await client.call('GET', 'user:1')).toBeNull();
    expect(await client.call('MSET', 'a', 1, 'user:1', 2)).toEqual({ error: 'OOM full' });
    expect(await server.call('EXISTS', 'a')).toBe(0);
    expect(await client.call('MSET', 'a', 1, 'user:1', 2)).toBe('OK');
  });

  test('a fault lasts until it is removed, through a restart, and spares call', async () => {
    const { server } = await start();
    const remove = server.faults.add({ error: 'ERR no\r\n+OK' });
    await server.restart();
    const client = await TestClient.connect(server.port);
    for (const _ of [1, 2]) expect(await client.call('PING')).toEqual({ error: 'ERR no  +OK' });
    expect(await server.call('PING')).toBe('PONG');
    remove();
    expect(await client.call('PING')).toBe('PONG');
  });

  test('a delay holds one connection, in order, although the clock is frozen', async () => {
    const { server, client } = await start();
    server.clock.freeze();
    server.faults.add({ command: 'INCR', delayMs: 40 });
    const began = performance.now();
    expect(await Promise.all([client.call('INCR', 'n'), client.call('GET', 'n')])).toEqual([1, '1']);
    expect(performance.now() - began).toBeGreaterThan(35);
    expect(server.commands.list('INCR')).toHaveLength(1);
  });

  test.each([
    [true, null],
    ['after', '1'],
  ])('drop: %s closes the connection without a reply', async (drop, value) => {
    const { server, client } = await start();
    server.faults.add({ command: 'INCR', drop });
    expect(await client.call('INCR', 'n')).toEqual({ closed: true });
    expect(await server.call('GET', 'n')).toBe(value);
  });

  test.each([{}, { error: 'ERR', drop: true }, { command: 'GTE', drop: true }, { delayMs: -1 }, { once: true }])(
    '%j is refused',
    async (fault) => {
      const { server } = await start();
      expect(() => server.faults.add(fault)).toThrow(ConfigurationError);
    },
  );
});

describe('call', () => {
  test('takes UTF-8 and bytes, and gives either', async () => {
    const { call, callBuffer } = (await start()).server;
    await call('RPUSH', 'é', 'ü', new Uint8Array([255, 0]));
    expect(await call('LINDEX', 'é', 0)).toBe('ü');
    expect(await callBuffer('LRANGE', 'é', 0, -1)).toEqual([Buffer.from('ü'), Buffer.from([255, 0])]);
    expect(await call('INCRBY', 'n', 2n ** 62n)).toBe(2n ** 62n);
    await expect(call('GET', 'é')).rejects.toThrow(ReplyError);
    await expect(call('é')).rejects.toThrow("unknown command 'é'");
    await expect(call('GET', undefined)).rejects.toThrow('argument 1 must be');
    await expect(call('SUBSCRIBE', 'c')).rejects.toThrow('needs a client');
  });

  test('a blocked call holds those behind it, and a stop rejects it', async () => {
    const { server, client } = await start();
    const calls = Promise.all([server.call('BLPOP', 'q', 0), server.call('LLEN', 'q')]);
    await client.call('RPUSH', 'q', 'a', 'b');
    expect(await calls).toEqual([['q', 'a'], 1]);
    const rejected = expect(server.call('BLPOP', 'empty', 0)).rejects.toThrow('the server has stopped');
    await server.stop();
    await rejected;
    await expect(server.call('PING')).rejects.toThrow('the server has stopped');
  });
});

test('the record keeps the latest commands of clients, within its bounds', async () => {
  const { server, client } = await start({ recordCommands: 3 });
  await client.call('PING');
  await client.call('set', 'k', Buffer.from('é'));
  await client.call('client', 'setname', 'me');
  await client.call('ECHO', 'x'.repeat(2 ** 21));
  await server.call('GET', 'k');
  expect(server.commands.list().map(([name]) => name)).toEqual(['SET', 'CLIENT', 'ECHO']);
  expect(server.commands.list('set')).toEqual([['SET', 'k', 'é']]);
  expect(server.commands.list('CLIENT')).toEqual([['CLIENT', 'SETNAME', 'me']]);
  expect(server.commands.list('ECHO')[0][1]).toHaveLength(2 ** 20);
});

test('reset puts everything back, and clients stay', async () => {
  const { server, client } = await start({ maxmemory: 5_000_000 });
  await client.call('SET', 'k', 'v');
  await client.call('CONFIG', 'SET', 'maxmemory', '9mb');
  await server.call('MULTI');
  server.clock.freeze(0);
  server.faults.add({ drop: true });
  await server.reset();
  expect(server.commands.list()).toEqual([]);
  expect(Math.abs(server.clock.now() - Date.now())).toBeLessThan(1000);
  expect(await client.call('DBSIZE')).toBe(0);
  expect(await server.call('CONFIG', 'GET', 'maxmemory')).toEqual(['maxmemory', '5000000']);
});

test('restart drops clients, and keeps the port and, unless told otherwise, the data', async () => {
  const { server, client } = await start();
  await client.call('HSET', 'h', 'f', 'v');
  await server.restart();
  await client.closed;
  expect(await (await TestClient.connect(server.port)).call('HGET', 'h', 'f')).toBe('v');
  await server.stop();
  await server.restart();
  expect(await server.call('DBSIZE')).toBe(1);
  await server.restart({ keepData: false });
  expect(await server.call('DBSIZE')).toBe(0);
  await server[Symbol.asyncDispose]();
  await expect(TestClient.connect(server.port)).rejects.toThrow('ECONNREFUSED');
});

test('a snapshot is restored any number of times, and wakes blocked clients', async () => {
  const { server, client } = await start();
  await server.call('RPUSH', 'q', 'a', 'b');
  const snapshot = await server.snapshot();
  await server.reset();
  const popped = client.call('BLPOP', 'q', 0);
  await untilBlocked(server);
  await server.restore(snapshot);
  expect(await popped).toEqual(['q', 'a']);
  await server.call('SET', 'extra', 1);
  await expect(server.restore(snapshot.subarray(0, -12))).rejects.toThrow(RespiteError);
  expect(await server.call('DBSIZE')).toBe(2);
  await server.restore(new Uint8Array(snapshot));
  expect([await server.call('KEYS', '*'), await server.call('LLEN', 'q')]).toEqual([['q'], 2]);
});

test('a dump.rdb in the working directory is loaded only if files were asked for', async () => {
  const dir = temporaryFolder();
  const { server } = await start();
  await server.call('SET', 'k', 'v');
  writeFileSync(join(dir, 'dump.rdb'), await server.snapshot());
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(dir);
  onTestFinished(() => cwd.mockRestore());
  expect(await (await start()).server.call('DBSIZE')).toBe(0);
  expect(await (await start({ dir })).server.call('DBSIZE')).toBe(1);
});

test('functions outlast a restart, and not a reset', async () => {
  const { server } = await start();
  await server.call('FUNCTION', 'LOAD', '#!lua name=l\nredis.register_function("f", function() return 7 end)');
  await server.restart();
  expect(await server.call('FCALL', 'f', 0)).toBe(7);
  await server.reset();
  expect(await server.call('FUNCTION', 'LIST')).toEqual([]);
});

test('the URL carries the password, which call does not need', async () => {
  const { server } = await start({ requirepass: 'p@ss/é' });
  const redis = new Redis(server.url);
  onTestFinished(() => redis.disconnect());
  expect([await redis.ping(), await server.call('PING')]).toEqual(['PONG', 'PONG']);
});
