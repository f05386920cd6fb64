import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/program.ts';
import { HEAP_FULL } from '../support/small-heap.ts';

/** Writes beside much garbage, then beside more and more live data, then after that data has gone. */
const PROGRAM = `
import { isMainThread, Worker } from 'node:worker_threads';
import { startServer } from ${JSON.stringify(new URL('../../dist/index.mjs', import.meta.url).href)};

if (isMainThread && process.argv[2] === 'worker') {
  new Worker(new URL(import.meta.url), { resourceLimits: { maxOldGenerationSizeMb: 64 } });
} else {
  const server = await startServer();
  const write = () => server.call('SET', 'a', 'b').catch((error) => error.message);
  const megabyte = () => Array.from({ length: 16 }, () => new Array(8192).fill(0.5));
  const replies = new Set();
  const kept = [];
  for (let i = 0; i < 300; i++) {
    kept[i % 20] = megabyte();
    replies.add(await write());
  }
  let refusal = 'OK';
  while (refusal === 'OK') {
    kept.push(megabyte());
    refusal = await write();
  }
  const read = await server.call('GET', 'a');
  kept.length = 0;
  while ((await write()) !== 'OK') await new Promise((resolve) => setTimeout(resolve, 10));
  console.log(JSON.stringify({ besideGarbage: [...replies], refusal, read }));
  await server.stop();
}`;

test.each([
  ['the main thread', ['--max-old-space-size=64'], 'main'],
  ['a worker thread', [], 'worker'],
])('a server in %s tells garbage from live data', { timeout: 60_000 }, async (_, flags, thread) => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'program.mjs'), PROGRAM);
  const output = await promisify(execFile)(process.execPath, [...flags, 'program.mjs', thread], { cwd, env: {} });
  expect(output.stderr).toBe('');
  expect(JSON.parse(output.stdout)).toEqual({
    besideGarbage: ['OK'],
    refusal: expect.stringMatching(HEAP_FULL),
    read: 'b',
  });
});
