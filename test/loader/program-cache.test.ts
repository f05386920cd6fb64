import { rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadProgram, writeCodeCache } from '../../src/loader/program-cache.ts';
import { temporaryFolder } from '../support/program.ts';

const writeProgram = (folder, main) =>
  writeFileSync(join(folder, 'program.cjs'), `exports.rehearse = () => {}; exports.main = ${main};`);

function built() {
  const folder = temporaryFolder();
  writeProgram(folder, 1);
  writeCodeCache(folder);
  return folder;
}

function pretend(property, value) {
  const original = Object.getOwnPropertyDescriptor(process, property);
  Object.defineProperty(process, property, { value, configurable: true });
  onTestFinished(() => void Object.defineProperty(process, property, original));
}

test('bytecode is used by the Node that made it', () => {
  expect(loadProgram(built())).toMatchObject({ program: { main: 1 }, fromCodeCache: true });
});

test('bytecode is not used for another source of the same length', () => {
  const folder = built();
  writeProgram(folder, 2);
  expect(loadProgram(folder)).toMatchObject({ program: { main: 2 }, fromCodeCache: false });
});

// `npm run test:package` also runs the build on real other releases of Node.
test.each([
  ['release with the same V8', 'versions', { ...process.versions, node: '20.18.0' }],
  ['architecture', 'arch', 'mips'],
  ['system', 'platform', 'aix'],
  ['binary of the same release', 'execPath', import.meta.filename],
  ['flag', 'execArgv', ['--jitless']],
  ['NODE_OPTIONS', 'env', { ...process.env, NODE_OPTIONS: '--jitless' }],
])('bytecode is not used with another %s', (_, property, value) => {
  const folder = built();
  pretend(property, value);
  expect(loadProgram(folder)).toMatchObject({ program: { main: 1 }, fromCodeCache: false });
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['empty', (path) => truncateSync(path)],
  ['cut short', (path) => truncateSync(path, statSync(path).size - 16)],
])('the program runs when the file of bytecode is %s', (_, damage) => {
  const folder = built();
  damage(join(folder, 'program.cache'));
  expect(loadProgram(folder).program).toMatchObject({ main: 1 });
});
