import { describe, expect, test } from 'vitest';
import { encodeRequest } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

const fieldsOf = (line) =>
  Object.fromEntries(
    line
      .trim()
      .split(' ')
      .map((field) => field.split('=')),
  );

test('HELLO describes the server and the connection', async () => {
  const { call } = await startTestServer({ modules: 'none' });
  const id = await call('CLIENT', 'ID');
  expect(await call('HELLO')).toEqual([
    ...['server', 'redis', 'version', '8.8.0', 'proto', 2, 'id', id],
    ...['mode', 'standalone', 'role', 'master', 'modules', []],
  ]);
});

test('QUIT answers, and drops what follows it in a pipeline', async () => {
  const { client, connect } = await startTestServer();
  client.socket.write(Buffer.concat([encodeRequest(['QUIT']), encodeRequest(['SET', 'k', 'v'])]));
  expect([await client.read(), await client.read()]).toEqual(['OK', { closed: true }]);
  expect(await (await connect()).call('GET', 'k')).toBe(null);
});

describe('CLIENT LIST', () => {
  test("shows another connection's state", async () => {
    const { call, connect, clock } = await startTestServer();
    const other = await connect();
    const id = await other.call('CLIENT', 'ID');
    clock.advance(3000);
    await other.call('CLIENT', 'SETNAME', 'worker');
    await other.call('CLIENT', 'SETINFO', 'LIB-NAME', 'lib');
    await other.call('CLIENT', 'NO-EVICT', 'ON');
    await other.call('CLIENT', 'NO-TOUCH', 'ON');
    await other.call('SELECT', 5);
    await other.call('MULTI');
    await other.call('GET', 'k');
    clock.advance(2000);
    const described = async () => fieldsOf(await call('CLIENT', 'LIST', 'ID', id));
    expect(await described()).toMatchObject({
      ...{ addr: `127.0.0.1:${other.socket.localPort}`, name: 'worker', age: '5', idle: '2', flags: 'xeT' },
      ...{ db: '5', multi: '1', cmd: 'get', 'lib-name': 'lib' },
    });
    await other.call('RESET');
    expect(await described()).toMatchObject({ name: '', flags: 'N', db: '0', multi: '-1', 'lib-name': 'lib' });
  });

  test("has Redis's fields in Redis's order", async () => {
    const { call } = await startTestServer({ emulate: 'redis-8.0' });
    expect(Object.keys(fieldsOf(await call('CLIENT', 'INFO'))).join(' ')).toBe(
      'id addr laddr fd name age idle flags db sub psub ssub multi watch qbuf qbuf-free argv-mem multi-mem rbs rbp ' +
        'obl oll omem tot-mem events cmd user redir resp lib-name lib-ver io-thread',
    );
  });
});

test('CLIENT KILL closes by address, by age, and the caller after its reply', async () => {
  const { call, client, connect, clock } = await startTestServer();
  const [first, old] = [await connect(), await connect()];
  await Promise.all([first.call('PING'), old.call('PING')]);
  expect(await call('CLIENT', 'KILL', `127.0.0.1:${first.socket.localPort}`)).toBe('OK');
  await first.closed;
  clock.advance(10_000);
  const young = await connect();
  await young.call('PING');
  expect(await call('CLIENT', 'KILL', 'MAXAGE', 10, 'SKIPME', 'no')).toBe(2);
  await Promise.all([old.closed, client.closed]);
  expect(await young.call('PING')).toBe('PONG');
});

test('CLIENT NO-TOUCH leaves idle times alone', async () => {
  const { call, clock } = await startTestServer();
  await call('SET', 'k', 'v');
  clock.advance(5000);
  await call('CLIENT', 'NO-TOUCH', 'ON');
  await call('GET', 'k');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(5);
  await call('CLIENT', 'NO-TOUCH', 'OFF');
  await call('GET', 'k');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(0);
});

describe('CLIENT PAUSE', () => {
  test('holds every command until its time is up, and a later WRITE pause does not loosen it', async () => {
    const { call, client, clock, untilWaiting } = await startTestServer();
    await call('MULTI');
    await call('CLIENT', 'PAUSE', 100);
    await call('CLIENT', 'PAUSE', 200, 'WRITE');
    await call('EXEC');
    client.send('PING');
    client.send('ECHO', 'next');
    await untilWaiting(1);
    clock.advance(199);
    await untilWaiting(1);
    clock.advance(1);
    expect([await client.read(), await client.read()]).toEqual(['PONG', 'next']);
  });

  test('cannot be escaped by CLIENT UNBLOCK, and forgets a client that is killed', async () => {
    const { call, connect, untilWaiting } = await startTestServer();
    const other = await connect();
    const id = await other.call('CLIENT', 'ID');
    await call('CLIENT', 'PAUSE', 1000, 'WRITE');
    other.send('SET', 'k', 'v');
    await untilWaiting(1);
    expect(await call('CLIENT', 'UNBLOCK', id)).toBe(0);
    expect(await call('CLIENT', 'KILL', 'ID', id)).toBe(1);
    await call('CLIENT', 'UNPAUSE');
    expect(await call('GET', 'k')).toBe(null);
  });
});

// The names are those that each release's CLIENT INFO gives.
test.for([
  ['redis-7.2', 'flags db', 'multi qbuf', 'lib-ver'],
  ['redis-7.4', 'flags db', 'multi watch qbuf', 'lib-ver'],
  ['redis-8.0', 'flags db', 'multi watch qbuf', 'lib-ver io-thread'],
  ['valkey-8.1', 'flags capa db', 'multi watch qbuf', 'lib-ver tot-net-in tot-net-out tot-cmds'],
  ['valkey-9.1', 'flags capa db', 'multi watch qbuf', 'lib-ver tot-net-in tot-net-out tot-cmds'],
])('under %s, CLIENT INFO has the fields of that release', async ([emulate, first, second, last]) => {
  const { call } = await startTestServer({ emulate });
  expect((await call('CLIENT', 'INFO')).trim().replace(/=\S*/g, '')).toBe(
    `id addr laddr fd name age idle ${first} sub psub ssub ${second} qbuf-free argv-mem multi-mem rbs rbp obl oll omem ` +
      `tot-mem events cmd user redir resp lib-name ${last}`,
  );
});
