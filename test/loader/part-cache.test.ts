import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/program.ts';

const PART = 'sample-Ab3_-fgh.cjs';

/** An installed package with the built loader and one part, which `run` loads in a new process. */
function installed() {
  const modules = join(temporaryFolder(), 'node_modules');
  const dist = join(modules, 'respite-server/dist');
  mkdirSync(join(dist, 'parts'), { recursive: true });
  for (const name of ['link.cjs', 'part-cache.cjs']) cpSync(join('dist', name), join(dist, name));
  const writePart = (answer) => writeFileSync(join(dist, 'parts', PART), `module.exports = () => ${answer};`);
  const script = `console.log(require('./link.cjs')('${PART}', () => require('./parts/${PART}')));`;
  const { NODE_DISABLE_COMPILE_CACHE: _, ...enabled } = process.env;
  const run = ({ flags = [], env = {}, after = '' } = {}) => {
    writeFileSync(join(dist, 'main.cjs'), script + after);
    return Number(execFileSync(process.execPath, [...flags, 'main.cjs'], { cwd: dist, env: { ...enabled, ...env } }));
  };
  const root = join(modules, '.cache/respite');
  const stored = () => (existsSync(root) ? readdirSync(root).map((folder) => join(root, folder, 'sample')) : []);
  writePart(1);
  return { modules, dist, root, writePart, run, stored };
}

const writtenAt = (path) => statSync(path, { bigint: true }).mtimeNs;

test('the first process stores bytecode, and the next one accepts it', () => {
  const { run, stored } = installed();
  expect(run()).toBe(1);
  const [path] = stored();
  const first = writtenAt(path);
  expect(run()).toBe(1);
  expect(writtenAt(path)).toBe(first);
});

test('a process that is killed has stored its bytecode', () => {
  const { run, stored } = installed();
  expect(() => run({ after: "setTimeout(() => process.kill(process.pid, 'SIGKILL'), 101);" })).toThrow();
  expect(stored().filter(existsSync)).toHaveLength(1);
});

test('bytecode is not used for another source of the same length', () => {
  const { run, writePart } = installed();
  run();
  writePart(2);
  expect(run()).toBe(2);
});

test.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, -16)],
  ['overwritten in part', (bytes) => bytes.fill(0xff, 60, 120)],
])('a file that is %s is made again', (_, damage) => {
  const { run, stored } = installed();
  run();
  const [path] = stored();
  const damaged = Buffer.from(damage(readFileSync(path)));
  writeFileSync(path, damaged);
  expect(run()).toBe(1);
  expect(readFileSync(path)).not.toEqual(damaged);
});

// `npm run test:package` also runs one installed package on several releases of Node.
test('other flags get a folder of their own, and eight are kept', () => {
  const { run, stored, root } = installed();
  run();
  run({ flags: ['--no-opt'] });
  expect(stored()).toHaveLength(2);
  for (const name of 'abcdefg') mkdirSync(join(root, name));
  run({ env: { NODE_OPTIONS: '--no-warnings' } });
  expect(stored()).toHaveLength(8);
});

test('a part loads when nothing can be stored', () => {
  const { run, modules } = installed();
  writeFileSync(join(modules, '.cache'), '');
  expect(run()).toBe(1);
});

test('NODE_DISABLE_COMPILE_CACHE turns it off', () => {
  const { run, stored } = installed();
  expect(run({ env: { NODE_DISABLE_COMPILE_CACHE: '1' } })).toBe(1);
  expect(stored()).toEqual([]);
});

test.each([
  ['', 'ENOENT'],
  ['1', 'MODULE_NOT_FOUND'],
])('a missing part gives one warning, and loads once it is back (cache off: %j)', (disabled, code) => {
  const { dist } = installed();
  const script = `
    const { renameSync } = require('node:fs');
    const load = () => require('./link.cjs')('${PART}', () => require('./parts/${PART}'));
    renameSync('parts', 'hidden');
    for (const attempt of [1, 2]) try { load(); } catch (error) { console.log(error.code); }
    renameSync('hidden', 'parts');
    console.log(load());`;
  writeFileSync(join(dist, 'main.cjs'), script);
  const env = { ...process.env, NODE_DISABLE_COMPILE_CACHE: disabled };
  const { stdout, stderr } = spawnSync(process.execPath, ['main.cjs'], { cwd: dist, env, encoding: 'utf8' });
  expect(stdout).toBe(`${code}\n${code}\n1\n`);
  expect(stderr.match(/cannot find parts\/sample.*restart this process/g)).toHaveLength(1);
});

test.each(['', '1'])('a part loads while a test has replaced the file system (cache off: %j)', (disabled) => {
  const { dist } = installed();
  const script = `
    const mock = require(${JSON.stringify(resolve('node_modules/mock-fs'))});
    const link = require('./link.cjs');
    mock({});
    console.log(require('node:fs').existsSync('parts'), link('${PART}', () => require('./parts/${PART}')));`;
  writeFileSync(join(dist, 'main.cjs'), script);
  const env = { ...process.env, NODE_DISABLE_COMPILE_CACHE: disabled };
  expect(execFileSync(process.execPath, ['main.cjs'], { cwd: dist, env, encoding: 'utf8' })).toBe('false 1\n');
});
