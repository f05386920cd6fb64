import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../support/program.ts';

const { count: HABITS } = createRequire(import.meta.url)('./ioredis-project/habits.cjs');

/** A user's project. Respite is copied into it, because from a link it would find the clone's ioredis. */
function projectWith(ioredis) {
  const cwd = temporaryFolder();
  const modules = join(cwd, 'node_modules');
  cpSync('test/runners/ioredis-project', cwd, { recursive: true });
  mkdirSync(modules);
  for (const file of ['package.json', 'dist']) cpSync(file, join(modules, 'respite-server', file), { recursive: true });
  for (const name of readdirSync('node_modules').filter((each) => !each.startsWith('.'))) {
    symlinkSync(resolve('node_modules', name === 'ioredis' ? ioredis : name), join(modules, name));
  }
  return async (...args) => {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd, timeout: 80_000 });
    expect(stderr).not.toMatch(/\[JEST-\d+\]/);
    return stdout;
  };
}

describe('respite-server/ioredis', { timeout: 90_000 }, () => {
  test.each(['ioredis5', 'ioredis'])('works under node:test with the package %s', async (ioredis) => {
    const node = projectWith(ioredis);
    expect(await node('--test-reporter=tap', 'under.node.mjs')).toContain(`# pass ${HABITS + 2}\n`);
    expect(JSON.parse(await node('idle.cjs'))).toEqual({ reply: null, sockets: [] });
  });

  test("works under jest.mock, Jest's moduleNameMapper, and both together", async () => {
    const moduleNameMapper = {
      '^ioredis$': 'respite-server/ioredis/mapped',
      '^ioredis-mock$': 'respite-server/ioredis',
    };
    const projects = [
      { testRegex: 'mocked.jest', transform: {} },
      { testRegex: 'mapped.jest', transform: {}, moduleNameMapper },
    ];
    const config = JSON.stringify({ projects, watchman: false, testTimeout: 20_000, globalTeardown: './linger.cjs' });
    const report = await projectWith('ioredis')('node_modules/jest/bin/jest.js', '--config', config, '-i', '--json');
    expect(JSON.parse(report)).toMatchObject({ numPassedTests: HABITS + 9, success: true });
  });

  test('works under vi.mock, an alias and the registering setup file', async () => {
    const report = await projectWith('ioredis')('node_modules/vitest/vitest.mjs', 'run', '--reporter=json');
    expect(JSON.parse(report)).toMatchObject({ numPassedTests: HABITS + 5, success: true });
  });
});
