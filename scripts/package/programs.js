// Runs programs without a shell. On Windows `npm` and the files in node_modules/.bin need one, so their scripts are
// given to Node directly.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const TIMEOUT_MS = 600_000;

export const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

export const run = (program, args, options) =>
  execFileSync(program, args, { cwd: ROOT, stdio: 'inherit', timeout: TIMEOUT_MS, ...options });

/** Returns what the program prints. */
export const outputOf = (program, args) => run(program, args, { stdio: 'pipe', encoding: 'utf8' });

export function npm(args, options) {
  if (!process.env.npm_execpath) throw new Error('start this with: npm run test:package');
  run(process.execPath, [process.env.npm_execpath, ...args], options);
}

/** Runs the program `name` of one of our development dependencies. */
export function tool(dependency, name, args, options) {
  const folder = join(ROOT, 'node_modules', dependency);
  const { bin } = manifestOf(folder);
  run(process.execPath, [join(folder, bin[name] ?? bin), ...args], options);
}
