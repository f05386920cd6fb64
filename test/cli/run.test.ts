import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { runProgram, spawnProgram } from '../support/program.ts';

const node = (script) => [process.execPath, '-e', script];

test('the command gets a server with the flags, and gives its status', async () => {
  const script = `new (require(${JSON.stringify(createRequire(import.meta.url).resolve('ioredis'))}).Redis)(process.env.REDIS_URL)
    .config('GET', 'max-keys').then((reply) => { console.log(JSON.stringify(reply)); process.exit(3); })`;
  const { exited, dir } = spawnProgram(['run', '--max-keys', 7, '--', ...node(script)]);
  expect(await exited).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/^.{2}max-keys.{3}7.{2}\n$/),
    stderr: '',
  });
  expect(readdirSync(dir)).toEqual([]);
});

test('the command gets the host and the port too', async () => {
  const script = 'const e = process.env; console.log(e.REDIS_URL, e.REDIS_HOST, e.REDIS_PORT)';
  const { stdout } = await runProgram(['run', '--', ...node(script)]);
  expect(stdout).toMatch(/^redis:\/\/(127\.0\.0\.1):(\d+) \1 \2\n$/);
});

test('a signal reaches the command, whose death becomes the status', async () => {
  const { child, output, exited } = spawnProgram(['run', ...node('console.log("up"); setTimeout(() => {}, 20000)')]);
  await expect.poll(() => output.stdout, { timeout: 15_000 }).toBe('up\n');
  child.kill('SIGTERM');
  expect(await exited).toMatchObject({ status: 143 });
});

test.each([
  [['--', './missing'], 127, 'respite: cannot run ./missing: no such file or directory\n'],
  [['--max-keys', 'x', '--', 'true'], 1, "respite: --max-keys: argument couldn't be parsed into an integer\n"],
  [[], 1, "respite: missing required argument 'command'\n"],
])('run %j fails with one line', async (args, status, stderr) => {
  expect(await runProgram(['run', ...args])).toMatchObject({ status, stderr });
});
