import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';

const NAMES = readFileSync(new URL('samples/redis-names.txt', import.meta.url), 'utf8')
  .replace(/^#.*/, '')
  .match(/\S+/g);

test('a rule may name any command or category that Redis has', async () => {
  const { call } = await startTestServer();
  expect(NAMES.length).toBeGreaterThan(600);
  for (const sign of '+-') expect(await call('ACL', 'SETUSER', 'u', ...NAMES.map((name) => sign + name))).toBe('OK');
});

// The replies in these two tests are Redis 8.8's.
test('rules for absent commands are listed, overruled and saved like any other', async () => {
  const dir = temporaryFolder();
  const path = join(dir, 'users.acl');
  writeFileSync(path, 'user a +@all -module|load -module +module|list +ARSET|x -@array -script|debug');
  const { call } = await startTestServer({ dir, aclfile: 'users.acl' });
  const rules = '+@all -module +module|list +arset|x -@array -script|debug';
  expect(await call('ACL', 'GETUSER', 'a')).toContain(rules);
  expect([await call('ACL', 'SAVE'), await call('ACL', 'LOAD')]).toEqual(['OK', 'OK']);
  expect(readFileSync(path, 'utf8')).toContain(`${rules}\n`);
  expect(await call('ACL', 'LIST')).toContain(`user a off sanitize-payload resetchannels ${rules}`);
});

test.each([
  ['-module|nope', 'Unknown command or category name in ACL'],
  ['+hotkeys|nope', 'Unknown command or category name in ACL'],
  ['-arset|x', 'Unknown command or category name in ACL'],
  ['-json.nope', 'Unknown command or category name in ACL'],
  ['+module|load|x', 'Allowing first-arg of a subcommand is not supported'],
])('%s is refused', async (rule, cause) => {
  const { call } = await startTestServer();
  expect(await call('ACL', 'SETUSER', 'u', rule)).toEqual({
    error: `ERR Error in ACL SETUSER modifier '${rule}': ${cause}`,
  });
});

test('allowing an absent subcommand allows nothing else', async () => {
  const { call } = await startTestServer();
  await call('ACL', 'SETUSER', 'u', '+module|load', '+@search');
  expect(await call('ACL', 'DRYRUN', 'u', 'MODULE', 'LIST')).toContain('no permissions');
});

test.each(['MODULE ""', 'HOTKEYS ""', 'FT.DROPINDEX hidden'])('rename-command %s is accepted', async (rename) => {
  const { call } = await startTestServer({ 'rename-command': rename });
  expect((await call(rename.split(' ')[0])).error).toContain('unknown command');
});
