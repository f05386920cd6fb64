import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../servers/redis.ts';
import { Target } from '../servers/target.ts';

const HOST = '127.0.0.1';
const PATIENCE_MS = 60_000;

/** A command line, with `CONFIG` where its configuration file goes. */
export type Program = readonly string[];
export const CONFIG = '<config>';
export const RESPITE: Program = [
  process.execPath,
  fileURLToPath(new URL('../../dist/cli.js', import.meta.url)),
  CONFIG,
];

/** Errors count as "not yet". */
export async function until(what: string, holds: () => Promise<boolean>): Promise<void> {
  const giveUpAt = performance.now() + PATIENCE_MS;
  while (!(await holds().catch(() => false))) {
    if (performance.now() > giveUpAt) throw new Error(`gave up waiting until ${what}`);
    await setTimeout(50);
  }
}

/** A server with a process and a configuration file of its own. It ends with this process at the latest. */
export class Node extends Target {
  private kill = (): void => {};

  static async start(program: Program, lines: readonly string[]): Promise<Node> {
    const port = await freePort();
    const dir = mkdtempSync(join(tmpdir(), 'respite-compat-'));
    const file = join(dir, 'redis.conf');
    writeFileSync(file, [`port ${port}`, `bind ${HOST}`, `dir ${JSON.stringify(dir)}`, ...lines, ''].join('\n'));
    const node = new Node(
      port,
      program.map((word) => (word === CONFIG ? file : word)),
    );
    process.on('exit', () => {
      node.kill();
      rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
    });
    await node.launch();
    return node;
  }

  private constructor(
    readonly port: number,
    private readonly commandLine: readonly string[],
  ) {
    super({ host: HOST, port });
  }

  /** Also after `stop`, from the file as it is by then. */
  async launch(): Promise<void> {
    const [program, ...words] = this.commandLine;
    const child = spawn(program, words, { stdio: ['ignore', 'ignore', 'inherit'] });
    const failure = new Promise((_, reject) => child.on('error', () => reject(new Error(`cannot run ${program}`))));
    this.kill = () => child.kill('SIGKILL');
    await Promise.race([failure, until(`${program} answers`, async () => (await this.call('PING')).text === 'PONG')]);
  }

  async info(field: string): Promise<string | undefined> {
    return new RegExp(`^${field}:(.*)\r`, 'm').exec((await this.call('INFO')).text)?.[1];
  }

  /** As a crash would. */
  override async stop(): Promise<void> {
    this.kill();
    await super.stop();
  }
}
