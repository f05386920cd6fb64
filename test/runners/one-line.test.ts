import { execFile, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, unlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import * as library from '../../src/index.ts';
import { temporaryFolder } from '../support/program.ts';

// `npm run test:package` runs the same project in every pool and mode, and under Mocha, jsdom and older runners.

vi.setConfig({ testTimeout: 120_000 });

const SETUP = ['--import', 'respite-server/setup'];
const JEST = [resolve('node_modules/jest/bin/jest.js'), '--runInBand', '--no-cache', '--no-watchman', '--config'];
const jestWith = (config) => [
  ...JEST,
  JSON.stringify({ testEnvironment: 'respite-server/jest', transform: {}, ...config }),
];

/** The package is copied, because runners treat a linked one as the project's own source. */
function project(files = {}) {
  const cwd = join(temporaryFolder(), 'app');
  cpSync('test/runners/project', cwd, { recursive: true });
  for (const name of ['dist', 'package.json']) {
    const filter = (path) => !path.includes('program.');
    cpSync(name, join(cwd, 'node_modules/respite-server', name), { recursive: true, filter });
  }
  symlinkSync(resolve('node_modules'), join(cwd, '../node_modules'));
  for (const [name, code] of Object.entries(files)) writeFileSync(join(cwd, name), code);
  return { cwd, timeout: 120_000 };
}

const run = promisify(execFile);
const node = (args, files) => run(process.execPath, args, project(files));

test.each(['jest-in-band', 'node-reset', 'vitest-reset'])('the project passes under %s', async (name) =>
  expect((await node(['run.mjs', name])).stdout).toBe(`${name} passes\n`),
);

test("the manual's example passes", async () => {
  const [, code] = /^```ts\n(.*?)^```/ms.exec(readFileSync('docs/runners.md', 'utf8'));
  const config = "export default { test: { setupFiles: ['respite-server/setup'] } };";
  const files = { 'example.test.ts': code, 'vitest.config.mjs': config };
  expect((await node([resolve('node_modules/vitest/vitest.mjs'), 'run'], files)).stdout).toContain('1 passed (1)');
});

test("Jest's sandbox gets the whole library from outside, and lends it its fake timers", async () => {
  const code = `
    const library = require('respite-server');
    test('exports', () => expect(Object.keys(library).sort()).toEqual(${JSON.stringify(Object.keys(library).sort())}));
    test('from outside', () => expect(library.RespiteError.prototype).not.toBeInstanceOf(Error));
    test('errors', () => expect(library.currentServer().call('NO')).rejects.toBeInstanceOf(library.ReplyError));
    test('timers', async () => {
      const own = [await library.startServer({ clock: 'timers' }), await library.startCluster({ clock: 'timers' })];
      jest.useFakeTimers({ now: 5000 });
      const times = [library.currentServer(), ...own].map(({ clock }) => clock.now());
      await Promise.all(own.map((each) => each.stop()));
      expect(times).toEqual([5000, 5000, 5000]);
    });`;
  const module = `
    import { currentServer } from 'respite-server';
    test('in ESM', () => expect(currentServer().url).toBe(process.env.REDIS_URL));`;
  const config = { testRegex: 'test\\.[cm]js$', testEnvironmentOptions: { respite: { clock: 'timers' } } };
  const files = { 'a.test.cjs': code, 'b.test.mjs': module };
  expect((await node(['--experimental-vm-modules', ...jestWith(config)], files)).stderr).toContain('5 passed, 5 total');
});

test('a client that is reconnecting when its file ends reaches nothing, and lets Jest end', async () => {
  const code = `
    const redis = new (require('ioredis'))(process.env.REDIS_URL, { retryStrategy: () => 200 });
    test('drops it', async () => {
      await redis.ping();
      const closed = new Promise((resolve) => redis.once('close', resolve));
      await require('respite-server').currentServer().stop();
      await closed;
    });`;
  const { stderr } = await node(jestWith({}), { 'a.test.js': code, 'b.test.js': code });
  expect(stderr).toContain('2 passed, 2 total');
  expect(stderr).not.toMatch(/ECONNREFUSED|did not exit/);
});

test('a client that disconnects in afterAll hears its socket close, and lets Jest end', async () => {
  const code = `
    const redis = new (require('ioredis'))(process.env.REDIS_URL);
    redis.on('end', () => console.log('it has ended'));
    test('pings', () => redis.ping());
    afterAll(() => {
      redis.disconnect();
    });`;
  const { stdout, stderr } = await node(jestWith({}), { 'a.test.js': code });
  expect(stdout).toContain('it has ended');
  expect(stderr).not.toMatch(/did not exit|Cannot log/);
});

test("the environment works where Jest's own packages are out of its reach", async () => {
  const code = "test('has a server', () => require('respite-server').currentServer().call('PING'));";
  const { cwd, timeout } = project({ 'a.test.js': code });
  unlinkSync(join(cwd, '../node_modules'));
  for (const name of ['redis-errors', 'redis-parser'])
    symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  expect((await run(process.execPath, jestWith({}), { cwd, timeout })).stderr).toContain('1 passed, 1 total');
});

test("Jest reports a file's unknown or misplaced options", async () => {
  // The pragma is written in two parts, or Vitest would take it for this file's.
  const fileWith = (options) => `/** @jest-${'environment'}-options ${JSON.stringify(options)} */ test('x', () => {});`;
  const files = { 'a.test.js': fileWith({ respite: { maxKey: 1 } }), 'b.test.js': fileWith({ emulate: 'valkey-9.1' }) };
  const { stderr } = await node(jestWith({}), files).catch((error) => error);
  expect(stderr).toContain('unknown option maxKey');
  expect(stderr).toContain('write testEnvironmentOptions: { respite: { emulate');
  expect(stderr).toContain('2 failed, 2 total');
});

test('every form of connect is redirected, and other addresses are passed on as they were', async () => {
  // The recorder stands in for Node's own method, so nothing connects.
  const recorder = `
    globalThis.asked = [];
    require('node:net').Socket.prototype.connect = function (first, second) {
      asked.push(Array.isArray(first) ? first[0] : typeof first === 'object' ? first : { port: first, host: second });
      return this;
    };`;
  const script = `
    const net = require('node:net');
    net.connect(6379);
    net.createConnection({ port: '6379', host: '::1', family: 6 });
    new net.Socket().connect(6379, 'localhost', () => {});
    new net.Socket().connect({ port: 6379 });
    require('node:tls').connect(6379, '127.0.0.1');
    new (require('ioredis'))();
    require('redis').createClient().connect();
    net.connect(6380, 'localhost');
    new net.Socket().connect(6379, 'redis.invalid');
    setTimeout(() => {
      const own = process.env.REDIS_HOST + ':' + process.env.REDIS_PORT;
      console.log(JSON.stringify(asked.map(({ host, port }) => (host + ':' + port).replace(own, 'own')).sort()));
      process.exit();
    }, 50);`;
  const files = { 'recorder.cjs': recorder, 'script.cjs': script };
  const { stdout } = await node(['--require', './recorder.cjs', ...SETUP, 'script.cjs'], files);
  expect(JSON.parse(stdout)).toEqual(['localhost:6380', ...Array(7).fill('own'), 'redis.invalid:6379']);
});

const IN_OWN_NETWORK = ['-rn', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
const hasOwnNetwork = spawnSync('unshare', [...IN_OWN_NETWORK, 'true']).status === 0;

test.runIf(hasOwnNetwork).each([
  [true, 'precious'],
  [false, 'null'],
])('in a network of its own, with redirect: %j, FLUSHALL leaves %s on port 6379', async (redirect, left) => {
  const script = `
    import { Redis } from 'ioredis';
    import { createClient } from 'redis';
    import { startServer } from 'respite-server';
    const developers = await startServer({ port: 6379 });
    await developers.call('SET', 'data', 'precious');
    await new Redis().flushall();
    await (await createClient().connect()).flushAll();
    console.log(await developers.call('GET', 'data'));
    process.exit();`;
  const env = { ...process.env, RESPITE_OPTIONS: JSON.stringify({ redirect }) };
  const args = [...IN_OWN_NETWORK, process.execPath, ...SETUP, 'script.mjs'];
  const { stdout } = await run('unshare', args, { ...project({ 'script.mjs': script }), env });
  expect(stdout.trim()).toBe(left);
});

test("a process or a thread that a test starts shares the test's server", async () => {
  const child = `
    const redis = new (require('ioredis'))(process.env.REDIS_URL);
    redis.incr('children').then(() => redis.quit());`;
  const code = `
    const { once } = require('node:events');
    require('node:test')('children', async () => {
      await once(require('node:child_process').fork('./child.cjs'), 'exit');
      await once(new (require('node:worker_threads').Worker)('./child.cjs'), 'exit');
      require('node:assert').equal(await require('respite-server').currentServer().call('GET', 'children'), '2');
    });`;
  const files = { 'child.cjs': child, 'a.test.cjs': code };
  expect((await node([...SETUP, '--test', '--test-reporter=tap', 'a.test.cjs'], files)).stdout).toContain('# pass 1');
});

test('node:test waits for a slow reply at import and in hooks, and resets once for nested tests', async () => {
  const code = `
    import assert from 'node:assert';
    import { after, test } from 'node:test';
    import { Redis } from 'ioredis';
    import { currentServer } from 'respite-server';
    const redis = new Redis(process.env.REDIS_URL);
    await redis.blpop('nothing', 0.2);
    after(async () => console.log('last', await redis.eval('return 7', 0)));
    test('skips itself', (t) => redis.set('k', 1).then(() => t.skip()));
    test('outer', async (t) => {
      assert.equal(await redis.incr('k'), 1);
      await t.test('inner', async () => assert.equal(await redis.incr('k'), 2));
    });
    test('next', async () => {
      assert.equal(await redis.incr('k'), 1);
      redis.disconnect();
      assert.equal(await currentServer().call('BLPOP', 'nothing', 0.2), null);
      await redis.connect();
    });`;
  const env = { ...process.env, RESPITE_OPTIONS: '{"resetEachTest":true}' };
  const args = [...SETUP, '--test-reporter=tap', 'a.test.mjs'];
  const { stdout } = await run(process.execPath, args, { ...project({ 'a.test.mjs': code }), env });
  expect(stdout).toContain('# pass 3');
  expect(stdout).toContain('last 7');
});

test('a script that is no test prints no report, and ends by itself', async () => {
  const { stdout } = await node([...SETUP, 'script.cjs'], { 'script.cjs': 'console.log(process.env.REDIS_HOST)' });
  expect(stdout).toBe('127.0.0.1\n');
});
