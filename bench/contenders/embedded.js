import assert from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';

const HOST = '127.0.0.1';
const { task, count, peer } = JSON.parse(process.argv[2]);
const { startServer } = peer ? {} : await import('respite-server');

async function ping(port) {
  const socket = connect(port, HOST);
  socket.write('PING\r\n');
  const [reply] = await once(socket, 'data');
  socket.destroy();
  assert.equal(String(reply), '+PONG\r\n');
}

async function spawnPeer() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  probe.close();
  const flags = ['--port', port, '--bind', HOST, '--save', '', '--dir', tmpdir(), '--dbfilename', `${process.pid}.rdb`];
  const child = spawn(peer, flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => text.includes('Ready to accept connections') && resolve());
    child.once('error', reject).once('exit', () => reject(new Error(`${peer} did not start`)));
  });
  // SIGKILL, because SIGTERM would make Redis wait for its next tick.
  return { port, stop: () => child.kill('SIGKILL') && once(child, 'exit') };
}

async function cycle() {
  const began = performance.now();
  const server = await (peer ? spawnPeer() : startServer());
  await ping(server.port).finally(() => server.stop());
  return performance.now() - began;
}

async function cycles(times) {
  const durations = [];
  while (durations.length < times) durations.push(await cycle());
  return durations;
}

function memory() {
  // V8 frees dead buffers in the background, and the next collection waits for that.
  globalThis.gc();
  globalThis.gc();
  const { rss, heapUsed, external } = process.memoryUsage();
  return { residentMb: rss / 1e6, liveMb: (heapUsed + external) / 1e6 };
}

const TASKS = {
  async cycle() {
    const durations = await cycles(count);
    return { firstMs: durations[0], medianMs: durations.sort((a, b) => a - b)[count >> 1] };
  },
  async crowd() {
    const before = memory();
    const servers = await Promise.all(Array.from({ length: count }, () => startServer()));
    for (const { port } of servers) await ping(port);
    const after = memory();
    await Promise.all(servers.map((server) => server.stop()));
    return { before, after };
  },
  async growth() {
    // Compiled code grows at first.
    await cycles(count / 2);
    const before = memory();
    await cycles(count);
    return { before, after: memory() };
  },
};

console.log(JSON.stringify(await TASKS[task]()));
