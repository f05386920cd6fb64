import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from './support/program.ts';
import { startTestServer } from './support/test-server.ts';

/** Runs one test with this suite's global setup, in a project of its own that holds a dump.rdb and a note. */
function runInProject(body, variables = {}) {
  const cwd = temporaryFolder();
  const config = { test: { globals: true, globalSetup: resolve('test/support/global-setup.ts') } };
  mkdirSync(join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'vitest.config.mjs'), `export default ${JSON.stringify(config)};`);
  writeFileSync(join(cwd, 'one.test.mjs'), `import fs from 'node:fs'; test('one', () => { ${body} });`);
  for (const name of ['dump.rdb', 'note']) writeFileSync(join(cwd, name), 'old');
  const args = [resolve('node_modules/vitest/vitest.mjs'), 'run'];
  return new Promise((done) =>
    execFile(process.execPath, args, { cwd, env: { ...process.env, ...variables } }, (error, stdout, stderr) =>
      done({ status: error ? error.code : 0, output: stdout + stderr }),
    ),
  );
}

test('a run fails if a test changes the working folder', async () => {
  const body = "fs.writeFileSync('dump.rdb', 'new'); fs.mkdirSync('appendonlydir'); fs.rmSync('note');";
  expect(await runInProject(body)).toEqual({
    status: 1,
    output: expect.stringContaining('appendonlydir was created, dump.rdb was changed, note was removed'),
  });
});

test("tests do not see the user's environment", async () => {
  const variables = { REDIS_URL: 'unused', NODE_OPTIONS: '--stack-trace-limit=3', LC_ALL: 'de_DE', TZ: 'Asia/Tokyo' };
  const body = `
    expect([process.env.REDIS_URL, process.env.NODE_OPTIONS]).toEqual([undefined, undefined]);
    expect([new Date(0).getHours(), (0.5).toLocaleString()]).toEqual([0, '0.5']);`;
  expect(await runInProject(body, variables)).toMatchObject({ status: 0 });
});

test('each test server has an empty folder of its own', async () => {
  const [first, second] = [await startTestServer(), await startTestServer()];
  expect(await first.call('SAVE')).toBe('OK');
  expect(readdirSync(first.engine.config.values.dir)).toEqual(['dump.rdb']);
  expect(readdirSync(second.engine.config.values.dir)).toEqual([]);
});
