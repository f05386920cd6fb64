import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs a file of contenders/ in a plain Node process, with `task` as JSON in its argument, and parses what it prints. */
export async function runContender<Result>(file: string, task: object): Promise<Result> {
  const path = fileURLToPath(new URL(`../contenders/${file}`, import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', path, JSON.stringify(task)]);
  return JSON.parse(stdout);
}
