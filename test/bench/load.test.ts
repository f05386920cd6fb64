import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { runClosedLoop } from '../../bench/support/closed-loop.ts';
import { PROTOCOLS } from '../../bench/support/exchanges.ts';
import { summarize } from '../../bench/support/report.ts';
import { startTestServer } from '../support/test-server.ts';

test('the load test runs all three protocols without an error', async () => {
  const args = ['--import', 'tsx', 'bench/main.ts', '--seconds', '0.1', '--keys', '100', '--json'];
  const rows = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  expect(rows).toMatchObject(['resp', 'line', 'sized'].map((protocol) => ({ protocol, errors: 0 })));
});

test('a wrong reply counts as an error, not as a request', async () => {
  const { port } = await startTestServer();
  const exchanges = [PROTOCOLS.resp.write('k', 'right'), PROTOCOLS.resp.read('k', 'wrong')];
  expect(await runClosedLoop(port, 1, () => exchanges.shift())).toMatchObject({ requests: 1, errors: 1 });
});

test('latencies are summarized by their mean and 99th percentile', () => {
  expect(summarize(Array.from({ length: 200 }, (_, n) => 200 - n))).toEqual({ meanMs: 100.5, p99Ms: 198 });
});
