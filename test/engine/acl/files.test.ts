import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConfigurationError } from '../../../src/base/errors.ts';
import { parseAclFile } from '../../../src/engine/acl/declarations.ts';
import { decodeFile } from '../../../src/engine/config/file/text.ts';
import { runProgram, startProgram, temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';

const CLEAN = `user app on >pässword ~app:* %R~shared:* &news +@read +set -keys (+del ~tmp:*)
user ops on nopass allkeys +config|get +select|0
`;

async function startWithFile(content, settings = {}) {
  const dir = temporaryFolder();
  const path = join(dir, 'users.acl');
  writeFileSync(path, content);
  return { path, ...(await startTestServer({ dir, aclfile: 'users.acl', ...settings })) };
}

test.each([
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['tabs and spare spaces', CLEAN.replaceAll(' ', ' \t').replaceAll('user', '  user')],
  ['upper case', CLEAN.replace(/user|\bon\b|\+[@a-z|]+/g, (word) => word.toUpperCase())],
  ['comments, empty lines and no last line end', `# Users\n\n${CLEAN.trim()}`],
])('a file with %s loads like a clean one', async (_, content) => {
  const [clean, { call }] = [await startWithFile(CLEAN), await startWithFile(content)];
  expect(await call('ACL', 'LIST')).toEqual(await clean.call('ACL', 'LIST'));
  expect(await call('AUTH', 'app', Buffer.from('pässword'))).toBe('OK');
});

test.each([
  ['user x on hush', 'rule 2: Syntax error'],
  ['user x <hush', 'rule 1: The password you are trying to remove'],
  ['user x +nope', "Error in applying operation '+nope': Unknown command"],
  ['user x on %X~key', "rule 2: Syntax error (in '%X~key')"],
  ['user x #hush', 'rule 1: The password hash must be'],
  ['user x -module|lode', "Error in applying operation '-module|lode': Unknown command"],
  ['user x (>hush', 'Unmatched parenthesis'],
  ['user new', "Duplicate user 'new' found"],
  ['>hush', 'a line should start with the keyword user'],
  ['user', 'a line should start with the keyword user'],
])('the line %j is reported with its number, and changes nothing', async (line, cause) => {
  const { call, path } = await startWithFile(CLEAN);
  const before = await call('ACL', 'LIST');
  writeFileSync(path, `user new on\n\n${line}\n`);
  const { error } = await call('ACL', 'LOAD');
  expect(error).toContain(`users.acl:3: ${cause}`);
  expect(error).not.toContain('hush');
  expect(await call('ACL', 'LIST')).toEqual(before);
  await expect(startWithFile(readFileSync(path))).rejects.toThrow(`users.acl:3: ${cause}`);
});

test('LOAD keeps the connections of users that stay, under their new rules', async () => {
  const { call, connect, path } = await startWithFile(CLEAN);
  const [app, ops] = [await connect(), await connect()];
  await app.call('AUTH', 'app', Buffer.from('pässword'));
  await ops.call('AUTH', 'ops', '');
  writeFileSync(path, 'user ops on nopass +ping');
  expect(await call('ACL', 'LOAD')).toBe('OK');
  expect([await app.read(), await ops.call('PING')]).toEqual([{ closed: true }, 'PONG']);
});

test('SAVE writes what LOAD reads, and reports a file that it cannot replace', async () => {
  const { call, path, logLines } = await startWithFile(CLEAN);
  await call('ACL', 'SETUSER', '\xff\xc3\xa9', '%RW~*', '~\x80"', '()');
  for (const rule of ['+select|a b', '(~a) +get)'])
    expect((await call('ACL', 'SETUSER', 'ops', rule)).error).toContain('Syntax error');
  const before = await call('ACL', 'LIST');
  expect([await call('ACL', 'SAVE'), await call('ACL', 'LOAD')]).toEqual(['OK', 'OK']);
  expect(readFileSync(path, 'latin1')).toBe(`${before.join('\n')}\n`);
  expect(await call('ACL', 'LIST')).toEqual(before);
  rmSync(path);
  mkdirSync(path);
  expect((await call('ACL', 'SAVE')).error).toContain('error trying to save');
  expect(logLines.at(-1)).toContain('Cannot write users.acl');
});

test('an empty file gets a warning', async () => {
  expect((await startWithFile('')).logLines.join()).toContain('declares no user');
});

test('requirepass holds unless the default user is declared', async () => {
  const ping = async (content) => (await startWithFile(content, { requirepass: 'pw' })).call('PING');
  expect(await ping(CLEAN)).toEqual({ error: 'NOAUTH Authentication required.' });
  expect(await ping('user default on nopass +ping')).toBe('PONG');
});

test('a mutated file gives a line number, or users that survive saving', async () => {
  const { engine } = await startTestServer();
  const context = { commands: engine.commands, allChannels: false };
  const load = (bytes) => parseAclFile(decodeFile(bytes), 'f', context).map(({ line }) => line);
  const piece = fc.oneof(
    fc.constantFrom(...'()~*&%|+-<>#! \t\n\r\0', ' ~* ', ' reset '),
    fc.nat(255).map(String.fromCharCode),
  );
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(4), piece), { minLength: 1, maxLength: 3 });
  const outcomes = new Set();
  const check = (changes) => {
    const text = changes.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), CLEAN);
    let lines;
    try {
      lines = load(Buffer.from(text, 'latin1'));
    } catch (error) {
      expect(error).toBeInstanceOf(ConfigurationError);
      expect(error.message).toMatch(/^f:\d+: [ -~]+$/);
    }
    outcomes.add(lines !== undefined);
    if (lines) expect(load(Buffer.from(lines.join('\n'), 'latin1'))).toEqual(lines);
  };
  fc.assert(fc.property(edits, check), { numRuns: 1000 });
  expect(outcomes.size).toBe(2);
});

test('CONFIG REWRITE keeps users for the next start, over those of an included file', async () => {
  const dir = temporaryFolder();
  const path = join(dir, 'redis.conf');
  writeFileSync(join(dir, 'more.conf'), 'user ops on nopass +ping');
  writeFileSync(path, 'include more.conf\nuser app on ">two words" (+get ~a)\nuser old\nrename-command KEYS ""\n');
  const first = await startProgram([path], { dir });
  await first.call('ACL', 'SETUSER', 'ops', '+echo');
  await first.call('ACL', 'SETUSER', 'default', '-flushall', '~*');
  await first.call('ACL', 'DELUSER', 'old');
  expect([await first.call('CONFIG', 'REWRITE'), await first.call('CONFIG', 'REWRITE')]).toEqual(['OK', 'OK']);
  expect(readFileSync(path, 'utf8')).not.toContain('two words');
  const second = await startProgram([path], { dir });
  expect(await second.call('ACL', 'LIST')).toEqual(await first.call('ACL', 'LIST'));
  expect((await second.call('KEYS', '*')).error).toContain('unknown command');
  expect(await second.call('AUTH', 'app', 'two words')).toBe('OK');
});

test.each([
  ['user a\nuser b +nope', 'stdin:2: Error in applying operation'],
  ['aclfile users.acl\nuser a', 'stdin:2: users belong either here or in aclfile'],
  ['\nrename-command nope x', 'stdin:2: there is no such command to rename (in rename-command "nope")'],
])('the configuration %j stops the start', async (input, cause) => {
  const { status, stderr } = await runProgram(['-', '--port', 0], { input });
  expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
});
