import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePorts, temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const dockerfile = read('Dockerfile');
const [entryPoint] = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(dockerfile)[1]);
const links = Array.from(dockerfile.matchAll(/ln -sf? \/app\/(\S+) \/usr\/local\/bin\/(\S+)/g), ([, ...link]) => link);

/**
 * Runs the entry point in a folder that is laid out as the Dockerfile says. Only the defaults of the copy differ, so
 * that it listens on loopback, and on `linePort` and `sizedPort` in place of the usual two.
 */
async function runContainer(command, files = {}) {
  const [root, [linePort, sizedPort, port]] = [temporaryFolder(), await freePorts(3)];
  const fill = (text) => text.replaceAll('PORT', port);
  cpSync(join(ROOT, 'docker'), join(root, 'docker'), { recursive: true });
  writeFileSync(join(root, 'docker/network.conf'), read('docker/network.conf').replace('* -::*', '127.0.0.1'));
  const ports = { 7171: linePort, 9000: sizedPort };
  writeFileSync(
    join(root, 'docker/server.conf'),
    read('docker/server.conf').replace(/\d+/g, (usual) => ports[usual]),
  );
  for (const folder of ['bin', 'data']) mkdirSync(join(root, folder));
  symlinkSync(join(ROOT, 'dist'), join(root, 'dist'));
  symlinkSync(process.execPath, join(root, 'bin/node'));
  for (const [target, name] of links) symlinkSync(join(root, target), join(root, 'bin', name));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, 'data', name), fill(text));
  const env = { PATH: `${join(root, 'bin')}:/usr/bin:/bin`, SECRET: 'from the environment' };
  const child = spawn(entryPoint, command.map(fill), { cwd: join(root, 'data'), env });
  const container = { child, port, linePort, output: '', closed: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (container.output += text));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await container.closed;
  });
  return container;
}

const untilPrinted = (container, text) => expect.poll(() => container.output, { timeout: 20_000 }).toContain(text);

describe.skipIf(process.platform === 'win32')("the image's entry point", () => {
  test.for([
    [['--port', 'PORT', '--appendonly', 'yes']],
    [['redis-server', '--appendonly', 'yes', '--port', 'PORT']],
    [['valkey-server', '--appendonly yes', '--port PORT']],
    [['respite', '--include', 'redis.conf']],
    [['redis-server', 'redis.conf']],
    [['redis.conf', '--hz', '20']],
    [['sh', '-c', 'exec docker-entrypoint.sh redis-server --port PORT --appendonly yes']],
  ])("%j serves with the image's defaults, and gets the container's signal", async ([command]) => {
    const container = await runContainer(command, { 'redis.conf': 'port PORT\nappendonly yes\n' });
    await untilPrinted(container, 'Ready to accept');
    const client = await TestClient.connect(container.port);
    const expected = ['appendonly', 'yes', 'protected-mode', 'no', 'line-port', String(container.linePort)];
    expect(await client.call('CONFIG', 'GET', 'appendonly', 'protected-mode', 'line-port')).toEqual(expected);
    container.child.kill('SIGTERM');
    expect(await container.closed).toEqual([0, null]);
  });

  test('a file overrides the defaults, and is the one that CONFIG REWRITE writes', async () => {
    const file = 'port PORT\nprotected-mode yes\n';
    const container = await runContainer(['sh', '-c', 'exec redis-server my.conf --requirepass "$SECRET"'], {
      'my.conf': file,
    });
    await untilPrinted(container, 'Ready to accept');
    const client = await TestClient.connect(container.port);
    expect(await client.call('AUTH', 'from the environment')).toBe('OK');
    expect(await client.call('CONFIG', 'GET', 'protected-mode')).toEqual(['protected-mode', 'yes']);
    expect(await client.call('CONFIG', 'REWRITE')).toBe('OK');
  });

  test('runs a cluster', async () => {
    const container = await runContainer(['cluster', '--shards', '1', '--port', 'PORT']);
    await untilPrinted(container, 'Cluster ready');
    const client = await TestClient.connect(container.port);
    expect(await client.call('CONFIG', 'GET', 'protected-mode')).toEqual(['protected-mode', 'no']);
  });

  test.for([
    [['sh', '-c', 'redis-server --port PORT --requirepass $UNSET'], 1, 'respite: --requirepass: a value is missing\n'],
    [['redis-server', '--version'], 0, 'v='],
    [['help', 'cluster'], 0, 'Usage: respite cluster'],
    [['cli', '--version'], 0, 'respite cli '],
    [['run', '--', 'echo', 'only', 'this'], 0, 'only this\n'],
  ])('%j ends with status %i', async ([command, status, text]) => {
    const container = await runContainer(command);
    expect(await container.closed).toEqual([status, null]);
    expect(container.output).toContain(text);
  });
});

describe('the Dockerfile', () => {
  const sourcesIn = (text) =>
    Array.from(text.matchAll(/^COPY (?!--from)(.+) \S+$/gm), ([, paths]) => paths.split(' ')).flat();

  test('copies what exists, and what .dockerignore lets in', () => {
    const sources = sourcesIn(dockerfile);
    expect(sources.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
    expect(new Set(read('.dockerignore').match(/(?<=^!).*/gm))).toEqual(new Set(sources));
  });

  test("copies what the build's configuration imports", () => {
    const copied = sourcesIn(dockerfile.split(/^FROM /m)[1]);
    const imported = Array.from(read('tsdown.config.ts').matchAll(/from '(\.[^']+)'/g), ([, path]) => normalize(path));
    const isCopied = (path) => path !== '.' && (copied.includes(path) || isCopied(dirname(path)));
    expect(['tsdown.config.ts', ...imported].filter((path) => !isCopied(path))).toEqual([]);
  });
});
