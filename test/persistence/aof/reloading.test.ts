import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startTestServer } from '../../support/test-server.ts';
import { commands, folderWithLog, INCREMENT, startLogging } from './support.ts';

const FAILED = { error: 'ERR Error trying to load the AOF files, check server logs.' };

test('DEBUG LOADAOF without a log keeps the data', async () => {
  const { call, logLines } = await startTestServer({ 'enable-debug-command': 'yes' });
  await call('SET', 'k', 'v');
  expect(await call('DEBUG', 'LOADAOF')).toEqual(FAILED);
  expect(logLines.join('\n')).toContain('There is no append-only file');
  expect(await call('GET', 'k')).toBe('v');
});

test('DEBUG LOADAOF names the place where a log is torn', async () => {
  const whole = commands('SET k v');
  const { call, dir, logLines } = await startLogging({ dir: folderWithLog(whole) });
  appendFileSync(join(dir, INCREMENT), '*2\r\n');
  expect(await call('DEBUG', 'LOADAOF')).toEqual(FAILED);
  expect(logLines.at(-1)).toMatch(new RegExp(`incr.aof.*offset ${whole.length}.*ends too early`));
  expect(await call('GET', 'k')).toBe('v');
});
