// Upstash's own libraries, unmodified, against what users get.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Ratelimit } from '@upstash/ratelimit';
import { Redis } from '@upstash/redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../src/index.ts';
import { runProgram, temporaryFolder } from '../support/program.ts';
import { poll } from './support.ts';

async function start(options = {}, clientOptions = {}) {
  const server = await startServer({ httpPort: 0, ...options });
  onTestFinished(() => server.stop());
  return { server, redis: new Redis({ ...server.rest, ...clientOptions }) };
}

describe.each([{}, { responseEncoding: false, enableAutoPipelining: false }])('@upstash/redis with %j', (options) => {
  test('stores and reads values of each kind', async () => {
    const { redis, server } = await start({}, options);
    const user = { name: 'Zoë 🦊', tags: ['a', 'OK'], admin: false };
    await Promise.all([
      redis.set('user', user, { ex: 60 }),
      redis.hset('h', { n: 1, ok: 'OK' }),
      redis.json.set('j', '$', user),
    ]);
    expect(
      await Promise.all([redis.get('user'), redis.hgetall('h'), redis.json.get('j', '$.name'), redis.get('none')]),
    ).toEqual([user, { n: 1, ok: 'OK' }, [user.name], null]);
    expect(await server.call('GET', 'user')).toBe(JSON.stringify(user));
    await redis.xadd('s', '1-1', { a: 'b' });
    expect(await redis.xrange('s', '-', '+')).toEqual({ '1-1': { a: 'b' } });
    expect(await redis.scan(0, { match: 'h', count: 100, withType: true })).toEqual([
      '0',
      [{ key: 'h', type: 'hash' }],
    ]);
    await expect(redis.incr('h')).rejects.toThrow('WRONGTYPE');
  });

  test('runs pipelines, transactions and scripts', async () => {
    const { redis } = await start({}, options);
    expect(await redis.pipeline().set('n', 1).incr('n').exec()).toEqual(['OK', 2]);
    expect(await redis.multi().incr('n').mget('n', 'none').exec()).toEqual([3, [3, null]]);
    expect(await redis.createScript('return {KEYS[1], ARGV[1]}').exec(['k'], ['v'])).toEqual(['k', 'v']);
  });

  test('subscribes', async () => {
    const { redis, server } = await start({}, options);
    const heard = [];
    const subscriber = redis.subscribe('chat');
    subscriber.on('message', (event) => heard.push(event));
    await poll(() => redis.publish('chat', { text: 'a,\nb' })).toBe(1);
    await poll(() => heard).toEqual([{ channel: 'chat', message: { text: 'a,\nb' } }]);
    await subscriber.unsubscribe();
    await poll(() => server.call('PUBSUB', 'CHANNELS')).toEqual([]);
  });
});

test.each([
  ['fixedWindow', [3, '1000 d']],
  ['slidingWindow', [3, '1000 d']],
  ['tokenBucket', [1, '1000 d', 3]],
])('@upstash/ratelimit limits with %s', async (algorithm, args) => {
  const { redis } = await start();
  const limit = new Ratelimit({ redis, limiter: Ratelimit[algorithm](...args), ephemeralCache: false, timeout: 0 });
  const passes = async (id) => (await limit.limit(id)).success;
  const passed = await Promise.all(Array.from({ length: 5 }, () => passes('ada')));
  expect([passed.filter(Boolean).length, await passes('bob')]).toEqual([3, true]);
  await limit.resetUsedTokens('ada');
  expect(await passes('ada')).toBe(true);
});

describe('a request is a command like any other', () => {
  const PLAIN = { retry: { retries: 0 }, enableAutoPipelining: false };

  test('for the clock, the record, limits and statistics', async () => {
    const { redis, server } = await start({}, PLAIN);
    await redis.set('k', 'v', { ex: 60 });
    server.clock.advance(60_001);
    expect(await redis.get('k')).toBe(null);
    expect(server.commands.list()).toEqual([
      ['SET', 'k', 'v', 'ex', '60'],
      ['GET', 'k'],
    ]);
    expect(await server.call('INFO', 'everything')).toMatch(
      /net_input_bytes:[1-9].*keyspace_misses:1\r.*cmdstat_get:calls=1,/s,
    );
    await server.call('CONFIG', 'SET', 'maxmemory', '1');
    await expect(redis.set('k', 'v')).rejects.toThrow('OOM');
  });

  test('for faults', async () => {
    const { redis, server } = await start({}, PLAIN);
    server.faults.add({ command: 'GET', error: 'LOADING not yet', times: 1 });
    await expect(redis.get('n')).rejects.toThrow('LOADING not yet');
    server.faults.add({ command: 'INCR', drop: 'after', times: 1 });
    await expect(redis.incr('n')).rejects.toThrow('fetch failed');
    server.faults.add({ command: 'INCR', delayMs: 5, times: 1 });
    expect(await redis.multi().incr('n').incr('n').exec()).toEqual([2, 3]);
    const resume = server.faults.pause();
    const held = redis.incr('n');
    await poll(() => server.call('CLIENT', 'LIST')).toMatch(/flags=b .*cmd=incr/);
    expect(await server.call('GET', 'n')).toBe('3');
    resume();
    expect(await held).toBe(4);
  });

  test('for reset, which ends a blocked one first', async () => {
    const { server } = await start();
    const { url, token } = server.rest;
    const response = fetch(`${url}/pipeline?_token=${token}`, {
      method: 'POST',
      body: '[["BLPOP","q",0],["INCR","n"]]',
    });
    await poll(() => server.call('INFO', 'clients')).toContain('blocked_clients:1');
    await server.reset();
    expect(await (await response).json()).toEqual([{ result: null }, { result: 1 }]);
    expect(await server.call('DBSIZE')).toBe(0);
  });

  test('for the append-only file, and a restart keeps the address and the token', async () => {
    const dir = temporaryFolder();
    const { redis, server } = await start({ dir, appendonly: true, appendfsync: 'always' });
    await redis.set('k', 'confirmed');
    expect(readFileSync(join(dir, 'appendonlydir/appendonly.aof.1.incr.aof'), 'utf8')).toContain('confirmed');
    await server.restart({ keepData: false });
    expect(await redis.get('k')).toBe('confirmed');
  });
});

describe('Redis.fromEnv() finds the server', () => {
  const FOLDER = 'test/runners/fixtures';
  const env = { ...process.env, RESPITE_OPTIONS: '{"httpPort":0}' };
  const node = (...args) => promisify(execFile)(process.execPath, args, { env });

  test('under respite run', async () => {
    const script = `require(${JSON.stringify(createRequire(import.meta.url).resolve('@upstash/redis'))})
      .Redis.fromEnv().ping().then(console.log)`;
    const { stdout, stderr } = await runProgram(['run', '--http-port', 0, '--', process.execPath, '-e', script]);
    expect([stdout, stderr]).toEqual(['PONG\n', expect.stringMatching(/^The console is at .*#token=\w+\n$/)]);
  });

  test('under Jest', async () => {
    const testEnvironment = '<rootDir>/dist/jest.cjs';
    const config = { roots: [FOLDER], testRegex: 'upstash\\.cjs$', transform: {}, watchman: false, testEnvironment };
    const { stdout } = await node('node_modules/jest/bin/jest.js', '--config', JSON.stringify(config), '-i', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 1, success: true });
  });

  test('under node:test, which ends by itself', async () => {
    const { stdout } = await node('--import=respite-server/setup', '--test-reporter=tap', `${FOLDER}/upstash.cjs`);
    expect(stdout).toContain('# pass 1');
  });
});

test('a server without the port has no address for it, and loads nothing of HTTP', async () => {
  const script = `require('respite-server').startServer().then((server) => {
    console.log(server.rest, server.httpPort, process.moduleLoadList.filter((name) => /http/.test(name)));
    return server.stop();
  })`;
  expect((await promisify(execFile)(process.execPath, ['-e', script])).stdout).toBe('undefined undefined []\n');
});
