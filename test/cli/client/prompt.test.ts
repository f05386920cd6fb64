import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { completionsFor, helpOn, hintFor } from '../../../src/cli/client/assistance.ts';
import { readCommandDocs } from '../../../src/cli/client/command-docs.ts';
import { ReplyReader } from '../../../src/cli/client/reply-reader.ts';
import { temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';
import { at, startPrompt } from './support.ts';

const [CTRL_C, CTRL_D, UP] = ['\x03', '\x04', '\x1b[A'];

async function promptWithServer(settings = {}, flags = []) {
  const server = await startTestServer(settings);
  return { server, name: `127.0.0.1:${server.port}`, ...(await startPrompt([...at(server), ...flags])) };
}

test('lines that are pasted at once each appear at their own prompt', async () => {
  const { stdin, ended, text, name, rawModes } = await promptWithServer();
  stdin.write('set greeting "hello world"\r\nrpush jobs resize email\r\nquit\r\n');
  expect((await ended).status).toBe(0);
  expect(text().split(`${name}> `)).toEqual([
    '',
    'set greeting "hello world"\nOK\n',
    'rpush jobs resize email\n(integer) 2\n',
    'quit\n',
  ]);
  expect(rawModes).toEqual([true, false]);
});

test('the prompt shows the database and a transaction', async () => {
  const { enter, name } = await promptWithServer();
  const steps = { 'select 2': '[2]', 'select 99': '[2]', multi: '[2](TX)', nope: '[2](TX)', exec: '[2]', reset: '' };
  for (const [line, state] of Object.entries(steps))
    expect((await enter(line)).split('\n').at(-1)).toBe(`${name}${state}> `);
});

test('Ctrl-C ends MONITOR and a blocked command, and keeps the database', async () => {
  const { enter, press, server, name } = await promptWithServer({}, ['-n', 1]);
  await enter('monitor', 'OK\n');
  await Promise.all([press('', '"ECHO" "seen"\n'), server.call('ECHO', 'seen')]);
  expect(await press(CTRL_C)).toBe(`${name}[1]> `);
  await enter('blpop jobs 0', '\n');
  await server.untilWaiting(1);
  expect(await press(CTRL_C)).toBe(`${name}[1]> `);
  await server.untilWaiting(0);
  expect(await enter('ping')).toContain('PONG');
});

test.for(['-2', '-3'])('%s shows messages above the line being typed, until Ctrl-C', async (protocol) => {
  const { enter, press, server, name } = await promptWithServer({}, [protocol]);
  await enter('subscribe news', '(subscribed mode)> ');
  await press('pi', 'pi');
  await Promise.all([press('', `3) "hi"\n${name}(subscribed mode)> pi`), server.call('PUBLISH', 'news', 'hi')]);
  expect(await enter('ng')).toMatch(/pong/i);
  await press(CTRL_C, `${name}> `);
  await expect.poll(() => server.call('PUBLISH', 'news', 'hi'), { timeout: 20_000 }).toBe(0);
});

test('a lost connection is shown at once, and the next command makes a new one', async () => {
  const { enter, press, server, name } = await promptWithServer();
  await enter('multi');
  const lost = press('', 'Error: Server closed the connection\nnot connected> ');
  await Promise.all([lost, server.call('CLIENT', 'KILL', 'TYPE', 'normal')]);
  await enter('ping', `${name}> `);
});

test.for([CTRL_C, CTRL_D])('without a server there is a prompt all the same, which %j leaves', async (key) => {
  const { stdin, text, ended } = await startPrompt(['-s', join(temporaryFolder(), 'none')]);
  expect(text()).toMatch(/^Could not connect to Redis at .*\nnot connected> $/);
  stdin.write(key);
  expect((await ended).status).toBe(0);
});

test('the history outlasts the program, without passwords or cancelled lines', async () => {
  const { enter, press, server, historyFile } = await promptWithServer();
  await enter('echo one');
  await enter('auth secret');
  await press('flushall', 'flushall');
  await press(CTRL_C);
  await press(UP, '> echo one');
  expect(readFileSync(historyFile, 'utf8')).toBe('echo one\n');
  await (await startPrompt(at(server), historyFile)).press(UP, '> echo one');
});

test('hints and completion start after a login', async () => {
  const { enter, press } = await promptWithServer({ requirepass: 'secret' });
  await enter('auth secret');
  await press('hgeta\t', 'hgetall key');
  expect(await enter('none')).toContain('(empty array)');
  await enter(':set nohints');
  expect(await press('get ', 'get ')).toBe('get ');
  await press(CTRL_C);
});

test('--askpass does not show the password', async () => {
  const { enter, text } = await promptWithServer({ requirepass: 'secret' }, ['--askpass']);
  await enter('secret');
  expect(await enter('ping')).toContain('PONG');
  expect(text()).not.toContain('secret');
});

async function docsOfServer() {
  const { client } = await startTestServer();
  return new Promise((resolve) => {
    const reader = new ReplyReader((reply) => resolve(readCommandDocs(reply)));
    client.socket.on('data', (bytes) => reader.feed(bytes));
    client.send('COMMAND', 'DOCS');
  });
}

test('hints are those that redis-cli 8.8 shows', async () => {
  const docs = await docsOfServer();
  const hints = {
    set: '',
    'set k v bad ': '',
    'get a ': '',
    'zadd k ': '[NX|XX] [GT|LT] [CH] [INCR] score member [score member ...]',
    'zadd k nx 1 ': 'member [score member ...]',
    'zadd k 1 a ': '[score member ...]',
    'mset a ': 'value [key value ...]',
    'del a ': '[key ...]',
    'xread count 1 streams ': 'key [key ...] id [id ...]',
    'zrange k 0 1 limit 0 ': 'count [BYSCORE|BYLEX] [REV] [WITHSCORES]',
    'eval s 1 ': '[key [key ...]] [arg [arg ...]]',
    'scan 0 count 1 ': '[MATCH pattern] [TYPE type]',
  };
  expect(Object.fromEntries(Object.keys(hints).map((line) => [line, hintFor(docs, line)]))).toEqual(hints);
});

test('commands, subcommands, keywords and topics are completed, and have help', async () => {
  const docs = await docsOfServer();
  const completions = {
    HGET: ['HGET', 'HGETALL', 'HGETDEL', 'HGETEX'],
    'client ki': ['kill '],
    'zrange k 0 1 w': ['withscores '],
    'help @hy': ['@hyperloglog '],
    'get "a ': [],
  };
  for (const [line, expected] of Object.entries(completions)) expect(completionsFor(docs, line)[0]).toEqual(expected);
  expect(helpOn(docs, 'get')).toMatch(/^\n {2}GET key\n {2}summary: .+\n {2}since: 1\.0\.0\n {2}group: string\n$/);
  expect(helpOn(docs, '@hyperloglog')).toContain('PFADD key [element [element ...]]');
  expect(helpOn(docs, 'nope')).toBe('There is no such command or group.');
});
