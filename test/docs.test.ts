import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { findParameter } from '../src/engine/config/config.ts';
import { runProgram, temporaryFolder } from './support/program.ts';

const run = promisify(execFile);
const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(page),
);

const blocksIn = (language) =>
  pages.flatMap((page) => {
    const text = readFileSync(page, 'utf8');
    return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map(({ 1: code, index }) => [
      `${page}:${text.slice(0, index).split('\n').length}`,
      code,
    ]);
  });

/** A user's project, in which the built package and the clients are installed. */
function projectWith(name, code) {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'app/node_modules'), { recursive: true });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'app/node_modules/respite-server'));
  writeFileSync(join(cwd, 'app', name), code);
  return { cwd: join(cwd, 'app'), timeout: 25_000 };
}

test('there are examples to run', () => {
  expect(blocksIn('js').length).toBeGreaterThan(4);
  expect(blocksIn('sh').length).toBeGreaterThan(3);
});

test.each(blocksIn('js'))('%s runs, and ends by itself', async (_, code) => {
  const name = /^import /m.test(code) ? 'example.mjs' : 'example.cjs';
  await expect(run(process.execPath, [name], projectWith(name, code))).resolves.toBeDefined();
});

const vitestExamples = blocksIn('ts').filter(([, code]) => code.includes('respite-server/vitest'));

test.each(vitestExamples)('%s passes under Vitest', async (_, code) => {
  const args = [resolve('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'];
  const { stdout } = await run(process.execPath, args, projectWith('example.test.ts', code));
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numFailedTests: 0 });
});

// Shell examples use fixed ports, Docker and system paths, so they are checked and not run.
test.each(blocksIn('sh'))('%s is valid shell, and names scripts and flags that exist', async (_, code) => {
  await run('bash', ['-n', '-c', code]);
  const scripts = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).scripts);
  for (const [, script] of code.matchAll(/\bnpm run (?:-s )?([\w:]+)/g)) expect(scripts).toContain(script);
  for (const [, line] of code.matchAll(/^(?:npx )?respite (.*?)(?: -- .*| [#|&].*)?$/gm)) {
    const words = line.split(/\s+/);
    const others = words.filter((word) => /^--\w/.test(word) && !findParameter(word.slice(2)));
    if (others.length === 0) continue;
    const { stdout } = await runProgram([
      ...(/^[a-z-]+$/.test(words[0]) && words[0][0] !== '-' ? [words[0]] : []),
      '--help',
    ]);
    for (const flag of others) expect(stdout).toContain(`${flag} `);
  }
});
