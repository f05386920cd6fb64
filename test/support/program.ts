import { spawn } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { freePorts } from '../../compat/servers/programs.ts';
import { TestClient } from './test-client.ts';

export { freePorts };
export const PROGRAM = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** It is removed when the test ends. */
export function temporaryFolder() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'respite-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}

/** Runs the built program with exactly these arguments. It is killed when the test ends. */
export function spawnProgram(args, { dir = temporaryFolder(), input = '' } = {}) {
  const child = spawn(process.execPath, [PROGRAM, ...args.map(String)], { cwd: dir });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const exited = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, ...output })),
  );
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { child, dir, output, exited };
}

/** Resolves to `{ status, signal, stdout, stderr }`. */
export const runProgram = (args, options) => spawnProgram(args, options).exited;

/** The built program on a free port, once it is ready, and one client. `args` may start with a file. */
export async function startProgram(args = [], options = {}) {
  const [port] = await freePorts(1);
  const program = spawnProgram([...args, '--port', port], options);
  await new Promise((resolve, reject) => {
    program.child.stdout.on('data', () => program.output.stdout.includes('Ready to accept connections') && resolve());
    program.exited.then(({ stdout, stderr }) => reject(new Error(`the program did not start: ${stdout}${stderr}`)));
  });
  const client = await TestClient.connect(port);
  return { ...program, port, client, call: (...words) => client.call(...words) };
}
