// Runs the test files under each runner that is named. All must pass, and the run must end by itself without a
// word of complaint. The application's Redis is a decoy of our own, which no connection may reach.
import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const FILES = ['first.case.cjs', 'second.case.cjs', 'third.case.cjs'];
// Mocha 12 needs the equals sign.
const IMPORT = '--import=respite-server/setup';
const COMPLAINTS = /unhandled|ECONN|did not exit|failed to exit|torn down|cannot log|warning/i;

const program = (name, path) => join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), path);

const jest = (testEnvironment, flag) => (respite) => {
  const config = { testEnvironment, testEnvironmentOptions: { respite }, testRegex: 'case\\.cjs$', transform: {} };
  const flags = [flag, '--no-cache', '--no-watchman', '--testTimeout=20000', '--config', JSON.stringify(config)];
  return { args: [program('jest', 'bin/jest.js'), ...flags], passed: /Tests: +12 passed, 12 total/ };
};

const mocha = (flags) => (options) => ({
  args: [program('mocha', 'bin/mocha.js'), IMPORT, '--timeout=20000', ...flags, ...FILES],
  env: { RESPITE_OPTIONS: JSON.stringify(options) },
  passed: / 12 passing/,
});

const nodeTest = (options) => ({
  args: [IMPORT, '--test', '--test-reporter=tap', ...FILES],
  env: { RESPITE_OPTIONS: JSON.stringify(options) },
  passed: /# pass 12\n/,
});

/** Each with whether it resets before each test. */
const RUNS = {
  jest: [jest('respite-server/jest', '--maxWorkers=2'), false],
  'jest-in-band': [jest('respite-server/jest', '--runInBand'), true],
  'jest-jsdom': [jest('respite-server/jest-jsdom', '--runInBand'), false],
  mocha: [mocha([]), false],
  'mocha-parallel': [mocha(['--parallel', '--jobs=2']), true],
  node: [nodeTest, false],
  'node-reset': [nodeTest, true],
  vitest: [() => ({ args: [program('vitest', 'vitest.mjs'), 'run'], passed: /Tests +48 passed \(48\)/ }), false],
  'vitest-reset': [
    () => ({ args: [program('vitest', 'vitest.mjs'), 'run', '--project=threads, shared'], passed: / 8 passed \(8\)/ }),
    true,
  ],
};

let strays = 0;
const decoy = createServer((socket) => socket.destroy(void strays++));
await once(decoy.listen(0, '127.0.0.1').unref(), 'listening');
const { port } = decoy.address();

for (const name of process.argv.slice(2)) {
  const [describeRun, resetEachTest] = RUNS[name];
  const options = { redirect: [`localhost:${port}`], resetEachTest, maxKeys: 77 };
  const { args, env, passed } = describeRun(options);
  const variables = { ...env, NO_COLOR: '1', DECOY_PORT: port, EXPECTED_OPTIONS: JSON.stringify(options) };
  const settings = { env: { ...process.env, ...variables }, timeout: 300_000, killSignal: 'SIGKILL' };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, settings);
  assert.match(stdout + stderr, passed);
  assert.doesNotMatch((stdout + stderr).replace(/.*ExperimentalWarning.*\n.*\n/g, ''), COMPLAINTS);
  assert.equal(strays, 0);
  console.log(`${name} passes`);
}
