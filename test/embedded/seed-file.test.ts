import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MemoryServer } from '../../src/embedded/memory-server.ts';
import { ConfigurationError, startServer } from '../../src/index.ts';
import { runProgram, temporaryFolder } from '../support/program.ts';

function fileWith(content) {
  const path = join(temporaryFolder(), 'my seed');
  writeFileSync(path, content);
  return path;
}

async function start(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

const LINES = ['# People', '', String.raw`RPUSH l "a\tb\x41" 'c d' é ""`, 'BLPOP none 0', 'SELECT 1', 'SET k v'];
const LIST = ['a\tbA', 'c d', 'é', ''];
const listOf = (server) => server.call('LRANGE', 'l', 0, -1);

test.each([
  ['LF', LINES.join('\n')],
  ['a byte-order mark and CRLF', `\ufeff${LINES.join('\r\n')}\r\n`],
  ['UTF-16', Buffer.from(`\ufeff${LINES.join('\r\n')}`, 'utf16le')],
])('commands saved with %s are there at the start and after a reset', async (_, content) => {
  const server = await start({ seedFile: fileWith(content) });
  expect([await listOf(server), await server.call('DBSIZE')]).toEqual([LIST, 1]);
  await server.call('RPUSH', 'l', 'more');
  await server.reset();
  expect(await listOf(server)).toEqual(LIST);
  expect(await server.call('INFO', 'keyspace')).toContain('db1:keys=1');
});

test('a restart seeds only a server that comes back without data', async () => {
  const server = await start({ seedFile: fileWith('RPUSH l a') });
  await server.call('DEL', 'l');
  await server.restart();
  expect(await listOf(server)).toEqual([]);
  await server.restart({ keepData: false });
  expect(await listOf(server)).toEqual(['a']);
});

test('an append-only file gets the seed once, and nothing of one that failed', async () => {
  const options = { dir: temporaryFolder(), appendonly: true };
  await expect(startServer({ ...options, seedFile: fileWith('RPUSH l half\nNOPE') })).rejects.toThrow('line 2');
  const server = await start({ ...options, seedFile: fileWith('RPUSH l a') });
  await server.restart({ keepData: false });
  expect(await listOf(server)).toEqual(['a']);
});

test('an RDB file seeds a server, also one in memory', async () => {
  const source = await start();
  await source.call('RPUSH', 'l', 'a');
  const rdb = await source.snapshot();
  const { view } = new MemoryServer({ url: '', host: 'localhost', port: 6379 }, { seedFile: fileWith(rdb) });
  onTestFinished(() => view.stop());
  expect(await view.call('LPOP', 'l')).toBe('a');
  await view.reset();
  expect(await listOf(view)).toEqual(['a']);
  await expect(startServer({ seedFile: fileWith(rdb.subarray(0, -12)) })).rejects.toThrow(/my seed: /);
});

test.each([
  ['SET a 1\n\n# note\nSET b', "line 4: ERR wrong number of arguments for 'set' command"],
  ['SET a 1\r\nSET b "open', 'line 2: unbalanced quotes'],
  ['SET a x\nMULTI\nINCR a\nEXEC', 'line 4: ERR value is not an integer or out of range'],
  ['PING\nMULTI\nSET a 1\n', 'line 2: MULTI has no EXEC'],
  ['SUBSCRIBE news', 'line 1: SUBSCRIBE needs a client with a connection'],
])('%j stops the start', async (content, message) => {
  const seedFile = fileWith(content);
  await expect(startServer({ seedFile })).rejects.toEqual(new ConfigurationError(`${seedFile}, ${message}`));
});

test('a missing file and a wrong option are named', async () => {
  await expect(startServer({ seedFile: 'missing' })).rejects.toThrow('cannot read missing: no such file or directory');
  await expect(startServer({ seedFile: 1 })).rejects.toThrow('seedFile must be the path of a file');
});

test('respite run seeds its server before the command, which a bad line keeps from running', async () => {
  const script = `const socket = require('net').connect(process.env.REDIS_PORT, process.env.REDIS_HOST);
    socket.end('GET k\\r\\n').pipe(process.stdout)`;
  const run = (seed) => runProgram(['run', '--seed', seed, '--', process.execPath, '-e', script]);
  expect(await run(fileWith('SET k seeded'))).toMatchObject({ status: 0, stdout: '$6\r\nseeded\r\n' });
  const bad = fileWith('SET k v\nSET k v EX');
  expect(await run(bad)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: `respite: ${bad}, line 2: ERR syntax error\n`,
  });
});
