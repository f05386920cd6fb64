import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expandIncludes, parseStatements } from '../../../src/engine/config/file/statements.ts';
import { configFromStatements } from '../../../src/engine/config/startup.ts';
import { temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';

const MIB = 2 ** 20;
const load = (text) => configFromStatements(expandIncludes(parseStatements(text, 'redis.conf')));

function including(content) {
  const path = join(temporaryFolder(), 'more.conf');
  writeFileSync(path, content);
  return `include ${JSON.stringify(path)}\n`;
}

test.each([
  ['a line', 64 * 1024, (length) => '#'.repeat(length), /redis.conf:1: .*longer than 64 KiB/],
  ['the settings', 20_000, (count) => 'hz 5\n'.repeat(count), /redis.conf:20001: .*more than 20000 settings/],
  ['the included files', 256, (count) => including('hz 5').repeat(count), /redis.conf:257: .*more than 256 files/],
  ['a file', 4 * MIB, (size) => including(`${'#'.repeat(1023)}\n`.repeat(4096).padEnd(size)), /more.conf.*4 MiB/],
])('%s of a configuration may reach %i, and no more', (_, most, textWith, error) => {
  expect(() => load(textWith(most))).not.toThrow();
  expect(() => load(textWith(most + 1))).toThrow(error);
});

test.each([
  ['include a.conf b.conf', 'takes one path'],
  ['unixsocketperm 778', 'between 0 and 777'],
  ['dir ""', 'No such file or directory'],
  ['appendfilename ""', "can't be empty"],
  ['replicaof localhost', 'wrong number of arguments'],
])('%s is refused with its line', (line, reason) => {
  expect(() => load(`hz 5\n${line}`)).toThrow(new RegExp(`redis.conf:2: .*${reason}`));
});

test('CONFIG SET changes nothing if one value is over 1 MiB', async () => {
  const { call } = await startTestServer();
  const { error } = await call('CONFIG', 'SET', 'timeout', 5, 'masterauth', 'x'.repeat(MIB + 1));
  expect(error).toMatch(/'masterauth'.*longer than 1 MiB/);
  expect(await call('CONFIG', 'GET', 'timeout')).toEqual(['timeout', '0']);
});

test.each([
  ['More than 10000 rules', Array(10_001).fill('on')],
  ['A rule is longer than 1 MiB', ['on', `~${'x'.repeat(MIB)}`]],
])('ACL SETUSER answers "%s", and makes no user', async (reason, rules) => {
  const { call } = await startTestServer();
  expect((await call('ACL', 'SETUSER', 'app', ...rules)).error).toContain(reason);
  expect(await call('ACL', 'USERS')).toEqual(['default']);
});

test('CONFIG REWRITE says why it cannot write, and succeeds once it can', async () => {
  const { call, engine, logLines } = await startTestServer();
  const folder = join(temporaryFolder(), 'etc');
  engine.config.file = join(folder, 'redis.conf');
  writeFileSync(folder, '');
  expect((await call('CONFIG', 'REWRITE')).error).toMatch(/^ERR Rewriting config file: .*not a directory/i);
  expect(logLines.join('\n')).toContain('CONFIG REWRITE failed');
  rmSync(folder);
  mkdirSync(folder);
  expect(await call('CONFIG', 'REWRITE')).toBe('OK');
});
