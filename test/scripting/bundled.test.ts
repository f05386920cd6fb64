import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/program.ts';

const RUN_SCRIPT = `startServer().then(async (server) => {
  console.log(await server.call('EVAL', 'return _VERSION', 0));
  await server.stop();
});`;
const node = async (...args) => (await promisify(execFile)(process.execPath, args)).stdout;

test.each([
  ['esm', 'app.mjs', "import { startServer } from './dist/index.mjs';"],
  ['cjs', 'app.cjs', "import { startServer } from './dist/index.mjs';"],
  ['cjs', 'app.cjs', "const { startServer } = require('./dist/index.cjs');"],
])('scripts run in a bundle that stands alone: %s %s %s', async (format, name, importLine) => {
  const outfile = join(temporaryFolder(), name);
  const stdin = { contents: importLine + RUN_SCRIPT, resolveDir: resolve('.') };
  const { warnings } = await build({ stdin, outfile, format, bundle: true, platform: 'node' });
  expect(warnings).toEqual([]);
  expect(await node(outfile)).toBe('Lua 5.1\n');
  expect(readFileSync(outfile, 'utf8').includes('Lua.org, PUC-Rio')).toBe(true);
});

test('the Lua module is read only when a script runs', async () => {
  const script = `const loaded = () => Object.keys(require.cache).some((path) => path.includes('lua-binary'));
    require('./dist/index.cjs').startServer().then(async (server) => {
      const before = loaded();
      await server.call('EVAL', 'return 1', 0);
      console.log(before, loaded());
      await server.stop();
    });`;
  expect(await node('-e', script)).toBe('false true\n');
});
