// Starts the program twice in one folder. The second start loads the first one's data and, from Node 22 on, the
// bytecode in Node's compile cache.
import assert from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';

const HOST = '127.0.0.1';
const dir = mkdtempSync('data-');

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

async function withProgram(work) {
  const port = await freePort();
  const args = ['node_modules/respite-server/dist/cli.js', '--bind', HOST, '--port', String(port), '--dir', dir];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  process.on('exit', () => child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => text.includes('Ready to accept connections') && resolve());
    exited.then(([status, signal]) => reject(new Error(`the program ended with ${signal ?? status}`)));
  });
  const redis = new Redis({ host: HOST, port, retryStrategy: null });
  await work(redis);
  // The answer to SHUTDOWN is a closed connection.
  await assert.rejects(redis.shutdown('SAVE'), /Connection is closed/);
  assert.deepEqual(await exited, [0, null]);
}

const SCRIPT = "return redis.call('SET', KEYS[1], cjson.encode({ 6 * 7 }))";
await withProgram(async (redis) => assert.equal(await redis.eval(SCRIPT, 1, 'k'), 'OK'));
await withProgram(async (redis) => assert.equal(await redis.get('k'), '[42]'));
console.log('the program works');
