import { expect, test } from 'vitest';
import { MODULES } from '../../src/commands/modules.ts';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';
import { MODULE_TYPES } from '../support/modules.ts';
import { startTestServer } from '../support/test-server.ts';

const ALL = MODULES.map(({ name }) => name);
const listed = async (call) => (await call('MODULE', 'LIST')).map(([, name]) => name);

test.each(['none', ...RELEASE_NAMES])('under %s, the parameter chooses the modules', async (emulate) => {
  const shipped = ['none', 'redis-8.0', 'redis-8.8'].includes(emulate) ? ALL : [];
  for (const [modules, names] of Object.entries({ default: shipped, all: ALL, none: [], vectorset: ['vectorset'] })) {
    const { call } = await startTestServer({ emulate, modules });
    expect(await listed(call), modules).toEqual(names);
    expect((await call('HELLO')).at(-1)).toEqual(await call('MODULE', 'LIST'));
    expect((await call('INFO', 'modules')).match(/(?<=^module:name=)\w+/gm) ?? []).toEqual(names);
    const missing = { error: expect.stringMatching(/^ERR unknown command/) };
    expect(await call('VCARD', 'k')).toEqual(names.includes('vectorset') ? 0 : missing);
  }
});

test('a start and plain commands load no module, and a command loads only its own', async () => {
  const { call, engine } = await startTestServer();
  const loadedTypes = () => engine.types.all.filter((type) => MODULE_TYPES.some(({ name }) => name === type.name));
  const requests = ['HELLO 2', 'INFO everything', 'MODULE LIST', 'SET k v', 'CONFIG GET *', 'SAVE', 'FLUSHALL', 'NOPE'];
  for (const request of requests) await call(...request.split(' '));
  expect(loadedTypes()).toEqual([]);
  await call('vcard', 'k');
  expect(loadedTypes().map(({ name }) => name)).toEqual(['vectorset']);
});

test('a module that is off has no parameters or categories, and its data is refused', async () => {
  const [on, off] = [await startTestServer(), await startTestServer({ modules: 'none' })];
  const parameter = 'vset-force-single-threaded-execution';
  expect(await on.call('CONFIG', 'GET', 'vset-*')).toEqual([parameter, 'no']);
  expect(await off.call('CONFIG', 'GET', 'vset-*')).toEqual([]);
  expect((await off.call('CONFIG', 'SET', parameter, 'yes')).error).toMatch(/Unknown option/);
  expect(await off.call('ACL', 'CAT')).not.toContain('json');
  expect(await on.call('ACL', 'CAT')).toContain('json');
  await on.call('VADD', 'k', 'VALUES', 1, 1, 'a');
  expect((await off.call('RESTORE', 'k', 0, await on.call('DUMP', 'k'))).error).toMatch(/^ERR/);
});

test('COMMAND DOCS names the module', async () => {
  const { call } = await startTestServer({ emulate: 'valkey-9.1', modules: 'vectorset' });
  const [name, docs] = await call('COMMAND', 'DOCS', 'vrem');
  expect(name).toBe('VREM');
  expect(docs.slice(2, 10)).toEqual(['since', '8.0.0', 'group', 'module', 'complexity', 'O(1)', 'module', 'vectorset']);
});
