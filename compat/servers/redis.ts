import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Target } from './target.ts';

const HOST = '127.0.0.1';

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function untilReady(child: ChildProcess, program: string): Promise<void> {
  let log = '';
  return new Promise((resolve, reject) => {
    child.stdout?.on('data', (chunk) => {
      log = (log + chunk).slice(-2000);
      if (log.includes('Ready to accept connections')) resolve();
    });
    child.on('error', () => reject(new Error(`cannot run ${program}: give --redis <path> or set REDIS_SERVER`)));
    child.on('exit', () => reject(new Error(`${program} did not start:\n${log}`)));
  });
}

/** Runs a redis-server of its own on loopback, which ends with this process at the latest. */
export async function runRedis(program: string, given: Readonly<Record<string, string>>): Promise<ChildProcess> {
  const dir = mkdtempSync(join(tmpdir(), 'respite-compat-'));
  const settings = { bind: HOST, save: '', dir, 'enable-debug-command': 'yes', ...given };
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);
  const child = spawn(program, flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  process.on('exit', () => {
    child.kill('SIGKILL');
    rmSync(dir, { recursive: true, force: true });
  });
  await untilReady(child, program);
  return child;
}

export async function spawnRedis(program: string): Promise<Target> {
  const port = await freePort();
  await runRedis(program, { port: String(port) });
  return new Target({ host: HOST, port }).prepare();
}
