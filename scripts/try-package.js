// Packs Respite, checks the tarball, installs it in an empty folder, and uses it there in each way that a user can.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'respite-package-'));
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, stdio: 'inherit' });

const USE = `
async function use({ startServer, Cache, RespiteError, ConfigurationError }, ring) {
  const server = await startServer();
  assert.equal(await server.call('EVAL', 'return 6 * 7', 0), 42);
  assert.equal(ring.ConfigurationError, ConfigurationError);
  assert.ok(ring.ReplicationError.prototype instanceof RespiteError);
  const nodes = new ring.Ring({ nodes: [server.url, new Cache()], replicationFactor: 2, minWrites: 2 });
  await nodes.set('k', 'v');
  assert.equal(await nodes.get('k'), 'v');
  await nodes.close();
  await server.stop();
}`;

const TYPED = `
import { type RespiteServer, startServer } from 'respite-server';
export { Ring } from 'respite-server/ring';
export const server: Promise<RespiteServer> = startServer({ maxKeys: 1, maxmemory: '1mb', appendfsync: 'always' });
// @ts-expect-error
startServer({ maxKeys: 'many' });
// @ts-expect-error
startServer({ appendfsync: 'sometimes' });`;

const FILES = {
  'package.json': '{ "private": true }',
  'import.mjs': `import assert from 'node:assert';${USE}
    await use(await import('respite-server'), await import('respite-server/ring'));`,
  'require.cjs': `const assert = require('node:assert');${USE}
    const respite = require('respite-server');
    assert.ok(!Object.keys(require.cache).some((path) => path.includes('ioredis')));
    use(respite, require('respite-server/ring'));`,
  'client.cjs': `const redis = new (require('ioredis').Redis)(process.env.REDIS_URL);
    redis.eval('return 42', 0).then((reply) => process.exit(reply === 42 ? 0 : 1));`,
  'types.mts': TYPED,
  'types.cts': TYPED,
};

function pack() {
  run('.', 'npm', 'pack', '--loglevel', 'warn', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  run('.', 'npx', 'publint', '--strict', tarball);
  run('.', 'npx', 'attw', tarball, '--exclude-entrypoints', 'vitest');
  run('.', 'npx', 'attw', tarball, '--entrypoints', 'vitest', '--profile', 'esm-only');
  return tarball;
}

try {
  // An argument, such as a git URL, is installed in place of the tarball.
  const source = process.argv[2] ?? pack();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  assert.ok(!existsSync(join(folder, 'node_modules/vitest')), 'Vitest must stay optional');
  for (const name of ['import.mjs', 'require.cjs']) run(folder, process.execPath, name);
  run(folder, 'node_modules/.bin/respite', 'run', '--', process.execPath, 'client.cjs');
  const typeFlags = ['--noEmit', '--strict', '--module', 'node16', '--typeRoots', resolve('node_modules/@types')];
  run(folder, resolve('node_modules/.bin/tsc'), ...typeFlags, '--types', 'node', 'types.mts', 'types.cts');
  console.log('The package works.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
