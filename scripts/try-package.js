// Packs Respite as a fresh clone would, checks the tarball, installs it in a user's project, and uses it there on each
// supported release of Node. An argument, such as a git URL, is installed in place of the tarball.
import assert from 'node:assert';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { checkManual } from './package/manual.js';
import { installNodes } from './package/nodes.js';
import { npm, ROOT, run, tool } from './package/programs.js';
import { checkTarball, packFreshCopy } from './package/tarball.js';

/**
 * Each folder is a user's project, whose `npm test` must pass with the package installed. Those that depend on Node's
 * release run on each one, and the slow others on the newest alone.
 */
const PROJECTS = [
  { folder: 'scripts/package/project', onEveryNode: true },
  { folder: 'examples/node-redis-node-test', onEveryNode: true },
  { folder: 'examples/express-sessions-jest' },
  { folder: 'examples/bullmq-vitest' },
  { folder: 'test/runners/project' },
  { folder: 'test/runners/project', upgrades: ['jest@30', 'jest-environment-jsdom@30', 'vitest@4', 'ioredis@6'] },
];

function step(title, work) {
  console.log(`\n== ${title}`);
  return work();
}

function install({ folder, onEveryNode, upgrades = [] }, source, scratch) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  cpSync(join(ROOT, folder), cwd, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
  npm(['install', '--no-audit', '--no-fund', '--prefer-offline', source, ...upgrades], { cwd });
  return { cwd, onEveryNode };
}

function checkInstallation(cwd) {
  const installed = join(cwd, 'node_modules/respite-server');
  assert.ok(!existsSync(join(cwd, 'node_modules/vitest')), 'Vitest must stay optional');
  assert.ok(!existsSync(join(cwd, 'node_modules/jest-environment-node')), 'Jest must stay optional');
  assert.ok(!existsSync(join(installed, 'dist/program.cache')), "bytecode is of no use to a user's Node");
  checkManual(installed);
  const flags = ['--noEmit', '--strict', '--module', 'node16', '--typeRoots', join(ROOT, 'node_modules/@types')];
  tool('typescript', 'tsc', [...flags, '--types', 'node', 'types.mts', 'types.cts'], { cwd });
}

function tryPackage(scratch, given) {
  const source = given ?? step('Pack', () => packFreshCopy(scratch));
  if (!given) step('Check the tarball', () => checkTarball(source));
  const projects = step('Install', () => PROJECTS.map((project) => install(project, source, scratch)));
  step('Check the files and the types', () => checkInstallation(projects[0].cwd));
  const nodes = step('Fetch Node', () => installNodes(scratch));
  for (const { version, path, env } of nodes) {
    const chosen = projects.filter(({ onEveryNode }) => onEveryNode || env === nodes.at(-1).env);
    step(`Node ${version}`, () => {
      // Unlike the package, the clone's build holds bytecode, which only the Node that made it can run.
      run(path, [join(ROOT, 'dist/cli.js'), '--version'], { env });
      for (const { cwd } of chosen) npm(['test', '--silent'], { cwd, env });
    });
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'respite-package-'));
try {
  tryPackage(scratch, process.argv[2]);
  console.log('\nThe package works.');
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}
