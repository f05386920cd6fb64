import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HOST = '127.0.0.1';
const RESPITE = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const START_TIMEOUT_MS = 120_000;

export interface ServerOptions {
  /** The path of a program that takes redis-server's flags. Respite's build if absent. */
  readonly program?: string;
  readonly flags?: readonly string[];
  /** A folder to keep. Without one, the server gets a temporary folder. */
  readonly dir?: string;
}

export interface RunningServer {
  readonly port: number;
  readonly pid: number;
  readonly dir: string;
  /** From the spawn until it logged that it is ready. */
  readonly startMs: number;
  /** Kills it, without saving. */
  stop(): Promise<void>;
}

/** Different ports that were free a moment ago. */
export async function freePorts(count: number): Promise<number[]> {
  const probes = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(probes.map((probe) => once(probe, 'listening')));
  const ports = probes.map((probe) => (probe.address() as AddressInfo).port);
  await Promise.all(probes.map((probe) => once(probe.close(), 'close')));
  return ports;
}

/** Starts a server on a free loopback port. It ends with this process at the latest. */
export async function startServer({ program, flags = [], dir: kept }: ServerOptions = {}): Promise<RunningServer> {
  const [port] = await freePorts(1);
  const dir = kept ?? mkdtempSync(join(tmpdir(), 'respite-bench-'));
  const args = ['--port', String(port), '--bind', HOST, '--dir', dir, '--save', '', ...flags];
  const began = performance.now();
  const child = spawn(program ?? process.execPath, program ? args : [RESPITE, ...args]);
  const closed = new Promise((resolve) => child.once('close', resolve));
  const kill = (): void => {
    child.kill('SIGKILL');
    if (!kept) rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  };
  const stop = async (): Promise<void> => {
    process.off('exit', kill);
    kill();
    await closed;
  };
  process.once('exit', kill);
  try {
    await new Promise<void>((resolve, reject) => {
      let output = '';
      const read = (chunk: Buffer): void => {
        output = (output + chunk).slice(-4096);
        if (output.includes('Ready to accept connections')) resolve();
      };
      const fail = (cause: string): void => reject(new Error(`${program ?? 'Respite'} did not start: ${cause}`));
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      child.once('error', (error) => fail(error.message)).once('close', () => fail(output.trim()));
      setTimeout(() => fail('it never logged that it is ready'), START_TIMEOUT_MS).unref();
    });
  } catch (error) {
    await stop();
    throw error;
  }
  return { port, pid: child.pid as number, dir, startMs: performance.now() - began, stop };
}

export async function withServer<Result>(
  options: ServerOptions,
  work: (server: RunningServer) => Promise<Result>,
): Promise<Result> {
  const server = await startServer(options);
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}
