import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { npm, outputOf, ROOT, tool } from './programs.js';

const ESM_ONLY = ['vitest', 'setup'];

/** Packs a copy of what a clone would hold, with nothing installed or built, and returns the tarball's path. */
export function packFreshCopy(scratch) {
  const cwd = join(scratch, 'clone');
  const paths = outputOf('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const path of paths) if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(cwd, path));
  npm(['pack', '--loglevel', 'warn', '--prefer-offline'], { cwd });
  const name = readdirSync(cwd).find((each) => each.endsWith('.tgz'));
  return join(cwd, name);
}

export function checkTarball(tarball) {
  const checkTypes = (...flags) => tool('@arethetypeswrong/cli', 'attw', [tarball, ...flags]);
  tool('publint', 'publint', ['--strict', tarball]);
  checkTypes('--exclude-entrypoints', 'ioredis', ...ESM_ONLY);
  // Its `default` is defined at run time, where this rule cannot see it.
  checkTypes('--entrypoints', 'ioredis', '--ignore-rules', 'false-export-default');
  checkTypes('--entrypoints', ...ESM_ONLY, '--profile', 'esm-only');
}
