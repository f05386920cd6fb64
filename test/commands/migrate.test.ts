import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const HOST = '127.0.0.1';

async function startPair(targetSettings) {
  const [source, target] = [await startTestServer(), await startTestServer(targetSettings)];
  await source.call('MSET', 'a', 1, 'b', 2);
  return { source, target, migrate: (...words) => source.call('MIGRATE', HOST, target.port, ...words) };
}

function recordLog(engine) {
  const logged = [];
  engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().map(String))));
  return logged;
}

test('moves keys with their time to live, and both sides log what a late replay needs', async () => {
  const { source, target, migrate } = await startPair();
  await source.call('PEXPIRE', 'a', 5000);
  const [sourceLog, targetLog] = [recordLog(source.engine), recordLog(target.engine)];
  expect(await migrate('', 3, 5000, 'KEYS', 'a', 'missing', 'b')).toBe('OK');
  await target.call('SELECT', 3);
  expect([await target.call('MGET', 'a', 'b'), await target.call('PTTL', 'a')]).toEqual([['1', '2'], 5000]);
  expect(await source.call('DBSIZE')).toBe(0);
  expect(sourceLog).toEqual([['DEL', 'a', 'b']]);
  expect(targetLog[0]).toEqual(['RESTORE', 'a', String(target.clock.now() + 5000), expect.any(String), 'ABSTTL']);
});

test('keeps what the target refused, and what it was told to COPY', async () => {
  const { source, target, migrate } = await startPair();
  await target.call('SET', 'a', 'taken');
  expect((await migrate('', 0, 5000, 'KEYS', 'a', 'b')).error).toMatch(
    /^ERR Target instance replied with error: BUSYKEY/,
  );
  expect((await migrate('a', 99, 5000, 'REPLACE')).error).toMatch(/DB index is out of range/);
  expect(await target.call('MGET', 'a', 'b')).toEqual(['taken', '2']);
  expect(await migrate('a', 0, 5000, 'COPY', 'REPLACE')).toBe('OK');
  expect([await source.call('MGET', 'a', 'b'), await target.call('GET', 'a')]).toEqual([['1', null], '1']);
});

test('logs in', async () => {
  const { migrate } = await startPair({ requirepass: 'secret' });
  expect((await migrate('a', 0, 5000, 'AUTH', 'wrong')).error).toMatch(/WRONGPASS/);
  expect(await migrate('a', 0, 5000, 'AUTH2', 'default', 'secret')).toBe('OK');
});

test('a write made meanwhile waits, and is not lost', async () => {
  const { source, target, migrate } = await startPair();
  const other = await source.connect();
  await target.call('CLIENT', 'PAUSE', 60_000, 'WRITE');
  const migrated = migrate('a', 0, 10_000);
  await target.untilWaiting(1);
  const written = other.call('APPEND', 'a', 'new');
  await source.untilWaiting(2);
  await target.call('CLIENT', 'UNPAUSE');
  expect([await migrated, await written]).toEqual(['OK', 3]);
  expect([await source.call('GET', 'a'), await target.call('GET', 'a')]).toEqual(['new', '1']);
});

test('works in a transaction, and is refused in a script', async () => {
  const { source, target, migrate } = await startPair();
  const script = `return redis.pcall('MIGRATE', '${HOST}', ${target.port}, 'a', 0, 5000)`;
  expect(await source.call('EVAL', script, 0)).toEqual({ error: 'ERR MIGRATE is not allowed from script' });
  await source.call('MULTI');
  for (const key of ['a', 'b']) await migrate(key, 0, 5000);
  await source.call('DBSIZE');
  expect(await source.call('EXEC')).toEqual(['OK', 'OK', 0]);
});

test.each([
  ['is silent', () => {}],
  ['hangs up', (socket) => socket.destroy()],
  ['is no Redis', (socket) => socket.write('HTTP/1.1 400 Bad Request\r\n')],
])('keeps the key if the target %s', async (_, serve) => {
  const { call } = await startTestServer();
  const target = createServer((socket) => serve(socket.resume().on('error', () => {}))).listen(0, HOST);
  onTestFinished(() => void target.close());
  await once(target, 'listening');
  await call('SET', 'k', 'v');
  expect((await call('MIGRATE', HOST, target.address().port, 'k', 0, 50)).error).toMatch(/^IOERR /);
  expect(await call('GET', 'k')).toBe('v');
});
