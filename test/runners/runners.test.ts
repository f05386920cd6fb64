import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { test as testWithServer } from '../../src/runners/vitest.ts';

const FOLDER = 'test/runners/fixtures';
const scenario = createRequire(import.meta.url)('./fixtures/scenario.cjs');
const node = (...args) => promisify(execFile)(process.execPath, args);

test('the built package works under Jest', async () => {
  const config = JSON.stringify({ roots: [FOLDER], testRegex: 'under\\.jest\\.cjs$', transform: {}, watchman: false });
  const { stdout } = await node('node_modules/jest/bin/jest.js', '--config', config, '--runInBand', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 3, success: true });
});

test('the built package works under node:test', async () => {
  expect((await node('--test-reporter=tap', `${FOLDER}/under.node.mjs`)).stdout).toContain('# pass 2');
});

test('a stopped server leaves no handle, timer or listener', async () => {
  const { whileRunning, ...leftovers } = JSON.parse((await node(`${FOLDER}/leftovers.mjs`)).stdout);
  expect(whileRunning).toBeGreaterThan(10);
  expect(leftovers).toEqual({ left: [], listeners: 0 });
});

describe("under Vitest's fake timers", () => {
  afterEach(() => void vi.useRealTimers());

  test('installed after the import', async () => {
    const respite = await import('../../src/index.ts');
    vi.useFakeTimers({ now: 0 });
    await scenario(respite);
  });

  test('installed before the import', async () => {
    vi.useFakeTimers({ now: 0 });
    await scenario(createRequire(import.meta.url)('respite-server'));
  });
});

describe('the fixture', () => {
  const servers = [];
  const limited = testWithServer.extend({ serverOptions: { maxKeys: 9 } });

  limited.for([1, 2])('gives test %i a new server, and stops the one before', async (_, { server }) => {
    expect(await server.call('INCR', 'n')).toBe(1);
    expect(await server.call('CONFIG', 'GET', 'max-keys')).toEqual(['max-keys', '9']);
    for (const earlier of servers) await expect(earlier.call('PING')).rejects.toThrow('stopped');
    servers.push(server);
  });
});
