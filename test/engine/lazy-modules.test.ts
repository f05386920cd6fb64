import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/program.ts';

const node = async (...args) => (await promisify(execFile)(process.execPath, args)).stdout;

test("a module's code is read only when one of its commands runs", async () => {
  const script = `const loaded = () => ['sketches', 'search'].map((name) => Object.keys(require.cache).some((path) => path.includes('commands-' + name)));
    require('./dist/index.cjs').startServer().then(async (server) => {
      await server.call('MODULE', 'LIST');
      await server.call('INFO');
      const before = loaded();
      console.log(...before, await server.call('BF.ADD', 'filter', 'a'), ...loaded());
      await server.stop();
    });`;
  expect(await node('-e', script)).toBe('false false 1 true false\n');
});

test("the program does not hold the modules' code", () => {
  const holdsIt = (file) => readFileSync(join('dist', file), 'utf8').includes('TDIGEST.QUANTILE');
  expect(['program.cjs', 'program.parts'].map(holdsIt)).toEqual([false, true]);
});

test.each([
  ['esm', 'app.mjs', "import { startServer } from './dist/index.mjs';"],
  ['cjs', 'app.cjs', "const { startServer } = require('./dist/index.cjs');"],
])('a module works in a bundle that stands alone: %s', async (format, name, importLine) => {
  const outfile = join(temporaryFolder(), name);
  const contents = `${importLine} startServer().then(async (server) => {
    await server.call('TS.ADD', 'series', 5, 1);
    console.log(await server.call('GET', 'series').catch(({ message }) => message.split(' ')[0]));
    await server.stop();
  });`;
  await build({ stdin: { contents, resolveDir: resolve('.') }, outfile, format, bundle: true, platform: 'node' });
  expect(await node(outfile)).toBe('WRONGTYPE\n');
});
