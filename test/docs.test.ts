import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { checkManual } from '../scripts/package/manual.js';
import { findParameter } from '../src/engine/config/config.ts';
import { runProgram, temporaryFolder } from './support/program.ts';
import { playSession } from './support/terminal.ts';

vi.setConfig({ testTimeout: 120_000 });

const run = promisify(execFile);
const read = (path) => readFileSync(path, 'utf8');
const manual = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []));
const pages = ['README.md', 'CONTRIBUTING.md', ...manual];

/** These open with commands that `npm test` cannot run: itself, and benchmarks that need a real Redis. */
const OPENS_WITH_LONG_COMMANDS = ['CONTRIBUTING.md', 'docs/performance.md'];

function blocksOf(page) {
  const text = read(page);
  return [...text.matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms)].map(({ 1: indent, 2: language, 3: code, index }) => ({
    page,
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    beforeFirstSection: !/^## /m.test(text.slice(0, index)),
    language,
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}

/** Runs Node in a user's project. The package is copied, because runners treat a linked one as the project's source. */
function nodeInProject(args, files) {
  const cwd = join(temporaryFolder(), 'app');
  for (const name of ['dist', 'package.json']) {
    const filter = (path) => !path.includes('program.');
    cpSync(name, join(cwd, 'node_modules/respite-server', name), { recursive: true, filter });
  }
  symlinkSync(resolve('node_modules'), join(cwd, '../node_modules'));
  for (const [name, code] of Object.entries({ 'package.json': '{}', ...files })) writeFileSync(join(cwd, name), code);
  return run(process.execPath, args, { cwd, timeout: 100_000 });
}

async function expectTestsToPass(args, files) {
  const report = JSON.parse((await nodeInProject(args, files)).stdout);
  expect(report).toMatchObject({ success: true, numFailedTests: 0 });
  expect(report.numPassedTests).toBeGreaterThan(0);
}

const JEST = [
  resolve('node_modules/jest/bin/jest.js'),
  '-i',
  '--no-cache',
  '--no-watchman',
  '--transform={}',
  '--json',
];
const VITEST = [resolve('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'];
const VITEST_SETUP = { 'vitest.config.mjs': "export default { test: { setupFiles: ['respite-server/setup'] } };" };
const USES_THE_SERVER = `test('has a server', async () => {
  expect(await require('respite-server').currentServer().call('PING')).toBe('PONG');
});`;
const QUOTED_FILE = /^(?:\/\/|#) ((?:src|compat)\/\S+)\n/;

const isScript = ({ language }) => language === 'js' || language === 'ts';

/** The first kind that fits a block says how it is run. */
const KINDS = [
  {
    name: 'is quoted from a file that other tests run',
    fits: ({ code }) => QUOTED_FILE.test(code),
    run: (code) => expect(read(QUOTED_FILE.exec(code)[1])).toContain(code.replace(QUOTED_FILE, '')),
  },
  {
    name: 'gives a Jest test its server',
    fits: ({ code }) => code.startsWith('// jest.config.js\n'),
    run: (code) => expectTestsToPass(JEST, { 'jest.config.js': code, 'example.test.js': USES_THE_SERVER }),
  },
  {
    name: 'passes under Jest',
    fits: (block) => isScript(block) && /^jest\./m.test(block.code),
    run: (code) => expectTestsToPass(JEST, { 'example.test.js': code }),
  },
  {
    name: 'passes under Vitest',
    fits: (block) => isScript(block) && block.code.includes("from 'vitest'"),
    run: (code) =>
      expectTestsToPass(VITEST, { 'example.test.ts': code, ...(code.includes('currentServer') && VITEST_SETUP) }),
  },
  {
    name: 'runs, and ends by itself',
    fits: ({ language }) => language === 'js',
    run(code) {
      const name = /^import /m.test(code) ? 'example.mjs' : 'example.cjs';
      return expect(nodeInProject([name], { [name]: code })).resolves.toBeDefined();
    },
  },
  { name: 'prints what it shows', fits: ({ language }) => language === 'console', run: playSession },
];

const blocks = pages.flatMap(blocksOf);
const examples = blocks.flatMap((block) => {
  const kind = KINDS.find(({ fits }) => fits(block));
  return kind ? [{ ...block, kind }] : [];
});

test('every page opens with an example that is run here', () => {
  const opensWithExample = (page) => {
    const [first] = blocksOf(page);
    return first?.beforeFirstSection && examples.some(({ place }) => place === first.place);
  };
  expect(pages.filter((page) => !opensWithExample(page) && !OPENS_WITH_LONG_COMMANDS.includes(page))).toEqual([]);
});

test('the README links to every page, and every link leads somewhere', () => {
  expect(manual.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
  checkManual('.');
});

for (const { place, code, kind } of examples) test(`${place} ${kind.name}`, () => kind.run(code));

const shellBlocks = blocks.filter(({ language }) => language === 'sh').map(({ place, code }) => [place, code]);

// These use fixed ports, Docker and system paths, so they are checked and not run.
test.each(shellBlocks)('%s is valid shell, and names scripts and flags that exist', async (_, code) => {
  await run('bash', ['-n', '-c', code]);
  const scripts = Object.keys(JSON.parse(read('package.json')).scripts);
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
