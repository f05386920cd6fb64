import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startServer } from '../../src/index.ts';
import { Clients } from '../../src/server/clients.ts';
import { freePorts, runProgram, startProgram, temporaryFolder } from '../support/program.ts';
import { poll, startHttpServer } from './support.ts';

const WRONG_TOKEN = { status: 401, json: { error: 'WRONGPASS invalid or missing auth token' } };

describe('the token', () => {
  test.each(['/set/k/v', '/', '/pipeline', '/multi-exec', '/monitor', '/subscribe/c', '/console'])(
    'is needed for POST %s',
    async (path) => {
      const { send, call } = await startHttpServer();
      expect(await send(path, ['SET', 'k', 'v'], { authorization: undefined })).toMatchObject(WRONG_TOKEN);
      expect(await call('INFO')).toMatch(/connected_clients:1\r.*total_commands_processed:0\r.*denied_auth:1\r/s);
    },
  );

  test('must be whole and exact, in each request of a connection', async () => {
    const { send, logLines } = await startHttpServer({ 'http-token': 'Se+cret=' });
    for (const wrong of ['', 'Se+cret', 'Se+cret=x', 'se+cret=', 'Se+cret=\0']) {
      expect((await send('/ping')).status).toBe(200);
      const path = `/ping?_token=${encodeURIComponent(wrong)}`;
      expect(await send(path, '', { authorization: undefined })).toMatchObject(WRONG_TOKEN);
    }
    expect(await send('/ping', '', { authorization: 'Se+cret=' })).toMatchObject(WRONG_TOKEN);
    expect((await send('/ping', '', { authorization: 'bearer Se+cret=' })).status).toBe(200);
    expect((await send('/ping?_token=Se+cret=', '', { authorization: undefined })).status).toBe(200);
    expect(logLines.join('')).not.toContain('cret');
  });

  test('is random for each server, and is hidden from CONFIG GET, INFO and the slow log', async () => {
    const [one, other] = [await startHttpServer(), await startHttpServer({ 'http-token': 'my-secret' })];
    expect(one.token).toMatch(/^[0-9a-f]{48}$/);
    expect((await startHttpServer()).token).not.toBe(one.token);
    for (const { send, call, token } of [one, other]) {
      await call('CONFIG', 'SET', 'slowlog-log-slower-than', 0);
      await send(`/ping?_token=${token}`);
      const asked = [
        ['CONFIG', 'GET', '*', 'http-token'],
        ['INFO', 'everything'],
        ['SLOWLOG', 'GET'],
        ['CLIENT', 'LIST'],
      ];
      expect((await send('/pipeline', asked)).text).not.toContain(token);
      expect((await call('CONFIG', 'SET', 'http-token', 'mine')).error).toContain('Unknown option');
    }
  });

  test('that the program makes up is printed, and reaches neither the log nor a rewritten file', async () => {
    const [httpPort] = await freePorts(1);
    const dir = temporaryFolder();
    writeFileSync(join(dir, 'redis.conf'), `http-port ${httpPort}\n`);
    const { output, call } = await startProgram(['redis.conf'], { dir });
    await poll(() => output.stdout).toMatch(/console#token=\w+\n/);
    const [, token] = new RegExp(`^The console is at http://127.0.0.1:${httpPort}/console#token=(\\w+)$`, 'm').exec(
      output.stdout,
    );
    expect(await (await fetch(`http://127.0.0.1:${httpPort}/ping?_token=${token}`)).json()).toEqual({ result: 'PONG' });
    await call('CONFIG', 'REWRITE');
    expect(readFileSync(join(dir, 'redis.conf'), 'utf8')).not.toContain(token);
    expect(output.stdout.split(token)).toHaveLength(2);
  });

  test('that the operator gave is never printed', async () => {
    const run = (token) => runProgram(['run', '--http-port', 0, '--http-token', token, '--', process.execPath, '-v']);
    expect((await run('my-secret')).stderr).toMatch(/^The console is at http:\/\/127.0.0.1:\d+\/console\n$/);
    expect((await run('my-sécret')).stderr).toBe(
      'respite: --http-token: a token is up to 1024 characters of ASCII, without spaces\n',
    );
  });
});

describe('a page in a browser', () => {
  test.each([
    [{ host: 'rebound.example:8079' }, 403],
    [{ host: 'localhost.example' }, 403],
    [{ host: '127.0.0.1.example' }, 403],
    [{ host: 'x@localhost' }, 403],
    [{ host: 'localhost:1', origin: 'http://localhost:2' }, 403],
    [{ origin: 'https://page.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ host: 'localhost:1', origin: 'http://localhost:1' }, 200],
    [{ host: '[::1]:1' }, 200],
    [{ host: 'app.LOCALHOST.' }, 200],
    [{ host: 'Cache:80' }, 200],
  ])('with %j gets %i', async (headers, status) => {
    const { send, call } = await startHttpServer({ 'http-hosts': 'cache' });
    const answer = await send('/incr/n', '', headers);
    expect(answer.status).toBe(status);
    expect(Object.keys(answer.headers).join()).not.toContain('access-control');
    expect(await call('DBSIZE')).toBe(status === 200 ? 1 : 0);
    expect((await send('/console', '', { ...headers, method: 'GET' })).status === 403).toBe(status === 403);
  });

  test('gets no leave from a preflight', async () => {
    const { send } = await startHttpServer();
    const asking = { method: 'OPTIONS', origin: 'https://page.example', 'access-control-request-method': 'POST' };
    const { status, headers } = await send('/', '', { ...asking, authorization: undefined });
    expect([status, headers['access-control-allow-origin']]).toEqual([403, undefined]);
  });

  test('is led from the root to the console', async () => {
    const { send } = await startHttpServer();
    const visit = { method: 'GET', authorization: undefined };
    expect(await send('/', '', { ...visit, accept: 'text/html' })).toMatchObject({
      status: 302,
      headers: { location: '/console' },
    });
    expect(await send('/', '', visit)).toMatchObject(WRONG_TOKEN);
  });
});

test('protected mode turns other hosts away, token or not', async () => {
  const { send, call, engine } = await startHttpServer({ 'http-token': 't' });
  const { host } = engine.service(Clients).http;
  const { endpointsOf } = host;
  // The test's own connections stand in for those of another host.
  host.endpointsOf = (socket) => ({ ...endpointsOf(socket), local: false });
  expect(await send('/ping')).toMatchObject({ status: 403, text: expect.stringContaining('protected mode') });
  await call('CONFIG', 'SET', 'protected-mode', 'no');
  expect((await send('/ping')).status).toBe(200);
  await call('CONFIG', 'SET', 'protected-mode', 'yes');
  expect((await send('/ping')).status).toBe(403);
  await call('CONFIG', 'SET', 'requirepass', 'p');
  expect((await send('/ping')).status).toBe(200);
});

describe('passwords and users', () => {
  test.each([
    [{ requirepass: 'p' }, 'needs an http-token'],
    [{ user: ['default on >p ~* +@all'] }, 'needs an http-token'],
    [{ user: ['web on >p ~* +@all'], httpUser: 'web' }, 'needs an http-token'],
    [{ httpUser: 'web' }, "http-user: there is no user 'web'"],
  ])('a server with %j does not start', async (options, message) => {
    await expect(startServer({ httpPort: 0, ...options })).rejects.toThrow(message);
  });

  test.each([
    ['CONFIG SET requirepass p', 'NOAUTH'],
    ['ACL SETUSER default >p', 'NOAUTH'],
    ['ACL SETUSER default off', 'WRONGPASS'],
  ])('%s shuts a random token out, with all that it has begun', async (line, code) => {
    const { send, stream, sendRaw, head, call } = await startHttpServer();
    const monitor = await stream('/monitor');
    const halfSent = await sendRaw(`${head('/set/k', 'Content-Length: 2\r\n')}v`);
    await call(...line.split(' '));
    await poll(() => [monitor.closed, halfSent.closed]).toEqual([true, true]);
    expect(await send('/ping')).toMatchObject({ status: 401, json: { error: expect.stringMatching(`^${code}`) } });
    await call('ACL', 'SETUSER', 'default', 'on', 'nopass');
    expect(await send('/dbsize')).toMatchObject({ json: { result: 0 } });
  });

  test('a pipeline that sets a password goes no further', async () => {
    const { send, call } = await startHttpServer();
    const commands = [
      ['CONFIG', 'SET', 'requirepass', 'p'],
      ['SET', 'k', 'v'],
    ];
    expect(await send('/pipeline', commands)).toMatchObject({
      status: 400,
      text: expect.stringContaining('did not run'),
    });
    expect(await call('DBSIZE')).toBe(0);
  });

  test("the operator's token acts as its user, within that user's rules", async () => {
    const settings = { requirepass: 'p', 'http-token': 't', 'http-user': 'web', user: 'web on >q ~web:* &web +@all' };
    const { send, json, stream, call } = await startHttpServer(settings);
    const inScript = ['EVAL', "return redis.call('get', 'other')", 0];
    expect(await json('/pipeline', [['ACL', 'WHOAMI'], ['INCR', 'web:n'], ['GET', 'other'], inScript])).toEqual([
      { result: 'web' },
      { result: 1 },
      { error: 'NOPERM No permissions to access a key' },
      { error: expect.stringContaining('ACL failure in script') },
    ]);
    expect(await json('/subscribe/other')).toEqual({ error: 'NOPERM No permissions to access a channel' });
    await call('AUTH', 'p');
    await call('ACL', 'SETUSER', 'web', '-incr');
    expect((await json('/incr/web:n')).error).toContain('NOPERM');
    const subscriber = await stream('/subscribe/web');
    await call('ACL', 'DELUSER', 'web');
    await poll(() => subscriber.closed).toBe(true);
    expect((await send('/ping')).status).toBe(401);
  });
});
