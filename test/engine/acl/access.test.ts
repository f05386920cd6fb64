import Redis from 'ioredis';
import { createClient } from 'redis';
import { expect, onTestFinished, test } from 'vitest';
import { parseInfo } from '../../support/info.ts';
import { TestClient } from '../../support/test-client.ts';
import { startTestServer } from '../../support/test-server.ts';

const CLOSED = { closed: true };

async function startWithUser(rules, settings = {}) {
  const server = await startTestServer(settings);
  expect(await server.call('ACL', 'SETUSER', 'u', 'on', '>pw', ...rules.split(' '))).toBe('OK');
  const logIn = async () => {
    const client = await server.connect();
    expect(await client.call('AUTH', 'u', 'pw')).toBe('OK');
    return client;
  };
  const log = async () =>
    (await server.call('ACL', 'LOG', 1000)).map((entry) =>
      Object.fromEntries(entry.flatMap((name, at) => (at % 2 ? [] : [[name, entry[at + 1]]]))),
    );
  return { ...server, logIn, log, user: await logIn() };
}

test('ioredis and node-redis log in, in both protocols', async () => {
  const { port, call } = await startWithUser('+@all ~app:*');
  await call('CONFIG', 'SET', 'requirepass', Buffer.from('pässword'));
  const ioredis = new Redis({ host: '127.0.0.1', port, password: 'pässword' });
  const nodeRedis = await createClient({ url: `redis://u:pw@127.0.0.1:${port}`, RESP: 3 }).connect();
  onTestFinished(() => [ioredis.disconnect(), nodeRedis.destroy()]);
  expect(await ioredis.acl('WHOAMI')).toBe('default');
  expect(await nodeRedis.set('app:1', 'v')).toBe('OK');
  await expect(nodeRedis.get('other')).rejects.toThrow('NOPERM');
  expect(await call('CLIENT', 'LIST')).toMatch(/user=u redir=-1 resp=3/);
});

test('the gates are set only while they can refuse something', async () => {
  const { engine, call } = await startTestServer();
  const gates = () => ['login', 'permissions'].filter((name) => engine.gates.isSet(name));
  await call('ACL', 'SETUSER', 'admin', 'on', '>pw', '~*', '&*', '+@all');
  expect(gates()).toEqual([]);
  await call('ACL', 'SETUSER', 'admin', '-keys');
  await call('ACL', 'SETUSER', 'default', 'off');
  expect(gates()).toEqual(['login', 'permissions']);
  await call('ACL', 'DELUSER', 'admin');
  await call('ACL', 'SETUSER', 'default', 'on');
  expect(gates()).toEqual([]);
});

test('deleting a user closes its connections, and its running transaction keeps its limits', async () => {
  const { user, logIn, call } = await startWithUser('+@all ~mine');
  const other = await logIn();
  for (const words of [['MULTI'], ['ACL', 'DELUSER', 'u'], ['SET', 'mine', 1]]) await user.call(...words);
  await user.call('EVAL', "return redis.pcall('set', 'theirs', 1)", 0);
  expect(await user.call('EXEC')).toEqual([1, 'OK', { error: expect.stringContaining('No permissions') }]);
  expect([await user.read(), await other.read()]).toEqual([CLOSED, CLOSED]);
  expect(await call('KEYS', '*')).toEqual(['mine']);
});

test.each(['SUBSCRIBE', 'SSUBSCRIBE', 'PSUBSCRIBE'])('%s ends when the channel is taken away', async (subscribe) => {
  const { user, logIn, call } = await startWithUser('+@all &a &b');
  const other = await logIn();
  await user.call(subscribe, 'a');
  await other.call(subscribe, 'b');
  await call('ACL', 'SETUSER', 'u', 'resetchannels', '(&b)');
  expect(await user.read()).toEqual(CLOSED);
  expect(await other.call('PING')).toEqual(['pong', '']);
});

test('the log groups like refusals for a minute, and INFO counts them', async () => {
  const { user, call, clock, log } = await startWithUser('+@all -del ~a');
  const start = clock.now();
  await user.call('GET', 'b');
  await user.call('AUTH', 'u', 'wrong');
  clock.advance(1500);
  await user.call('GET', 'b');
  await user.call('EVAL', "return redis.pcall('del', 'a')", 0);
  clock.advance(60_001);
  await user.call('GET', 'b');
  await user.call('MULTI');
  await user.call('PUBLISH', 'c', 'x');
  expect(await log()).toMatchObject([
    { reason: 'channel', context: 'multi', object: 'c', 'entry-id': 4 },
    { reason: 'key', count: 1 },
    { reason: 'command', context: 'lua', object: 'del', 'client-info': expect.stringMatching(/cmd=eval user=u/) },
    { reason: 'key', count: 2, 'entry-id': 0, 'age-seconds': '60.001', 'timestamp-created': start },
    { reason: 'auth', context: 'toplevel', object: 'AUTH', username: 'u' },
  ]);
  const counts = async () => {
    const info = parseInfo(await call('INFO', 'stats'));
    return ['auth', 'cmd', 'key', 'channel'].map((name) => info[`acl_access_denied_${name}`]).join();
  };
  expect(await counts()).toBe('1,1,3,1');
  await call('CONFIG', 'RESETSTAT');
  expect(await counts()).toBe('0,0,0,0');
});

test('asking logs nothing', async () => {
  const { user, call, log } = await startWithUser('+eval');
  expect(await user.call('EVAL', "return redis.acl_check_cmd('get', 'k')", 0)).toBe(null);
  await call('ACL', 'DRYRUN', 'u', 'GET', 'k');
  expect(await log()).toEqual([]);
});

test('the log and a user are bounded', async () => {
  const { user, call, log } = await startWithUser('+get', { 'acllog-max-len': 2 });
  for (const letter of 'abc') await user.call('GET', letter.repeat(10_000));
  expect((await log()).map(({ object }) => object)).toEqual(['c'.repeat(4096), 'b'.repeat(4096)]);
  const patterns = (prefix) => Array.from({ length: 6000 }, (_, at) => `~${prefix}${at}`);
  expect(await call('ACL', 'SETUSER', 'u', ...patterns('a'))).toBe('OK');
  expect(await call('ACL', 'SETUSER', 'u', ...patterns('b'))).toEqual({ error: 'ERR More than 10000 rules' });
});

test('a password shows in no error, log, MONITOR, SLOWLOG or listing', async () => {
  const { call, connect, logLines } = await startTestServer({ 'slowlog-log-slower-than': 0, loglevel: 'debug' });
  const monitor = await connect();
  await monitor.call('MONITOR');
  const requests = [
    ...['>hush', '<hush2', '#hush', '!hush', '(>hush)', '(+get >hush)', '(>hush'].map((rule) => [
      'ACL',
      'SETUSER',
      'u',
      rule,
    ]),
    ...['AUTH hush', 'AUTH u hush', 'HELLO 2 AUTH u hush', 'CONFIG SET requirepass hush'].map((line) =>
      line.split(' '),
    ),
    ...['ACL LIST', 'ACL GETUSER u', 'ACL LOG', 'SLOWLOG GET 100', 'ECHO end'].map((line) => line.split(' ')),
  ];
  const replies = [];
  for (const words of requests) replies.push(await call(...words));
  await expect.poll(() => monitor.replies.at(-1)).toContain('end');
  const shown = JSON.stringify([replies, monitor.replies, logLines]);
  expect(shown).toContain('(redacted)');
  expect(shown).not.toContain('hush');
});

test('GENPASS gives as many digits as the bits need, and never the same', async () => {
  const { call } = await startTestServer();
  expect(await call('ACL', 'GENPASS', 9)).toMatch(/^[0-9a-f]{3}$/);
  const password = await call('ACL', 'GENPASS');
  expect(password).toMatch(/^[0-9a-f]{64}$/);
  expect(await (await startTestServer()).call('ACL', 'GENPASS')).not.toBe(password);
});

test.each(['line-port', 'sized-port'])('%s acts as the default user', async (name) => {
  const { engine, call } = await startTestServer({}, { freePorts: ['port', name] });
  const { socket } = await TestClient.connect(engine.config.values[name]);
  socket.removeAllListeners('data');
  const ask = (line) =>
    new Promise((resolve) => socket.once('data', (bytes) => resolve(String(bytes))).write(`${line}\n`));
  await call('MSET', 'open', 'seen', 'closed', 'hidden');
  await call('ACL', 'SETUSER', 'default', 'resetkeys', '~open');
  expect(await ask('GET open')).toContain('seen');
  expect(await ask('GET closed')).toContain('No permissions to access a key');
  await call('CONFIG', 'SET', 'requirepass', 'pw');
  expect(await ask('GET open')).toContain('needs a password');
});
