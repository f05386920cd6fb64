import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOST, withServer } from '../servers/programs.ts';
import { Connection, type Words } from '../wire/connection.ts';

const ROOT = mkdtempSync(join(tmpdir(), 'respite-crossing-'));
process.on('exit', () => rmSync(ROOT, { recursive: true, force: true }));

/** A kind of server. Without a program it is Respite's build. */
export interface Maker {
  readonly name: string;
  readonly program?: string;
  readonly flags?: readonly string[];
}

/** How a server keeps its data: in an RDB file, or in a log with that kind of base. */
export type Medium = 'RDB file' | 'log without a base' | 'log with an RDB base' | 'log with a base of commands';

export async function sendAll(server: Connection, commands: readonly Words[]): Promise<void> {
  const replies = await server.pipeline(commands);
  const at = replies.findIndex(({ type }) => type === 'error');
  if (at >= 0) throw new Error(`${commands[at][0]} failed: ${replies[at].text}`);
}

/** A temporary folder, in which one server leaves its data for the next. */
export class Folder {
  readonly path = mkdtempSync(join(ROOT, 'data-'));

  constructor(private readonly medium: Medium) {}

  /** Starts a server on what the folder holds, and kills it in the end. */
  run<Result>({ program, flags = [] }: Maker, work: (server: Connection) => Promise<Result>): Promise<Result> {
    const logging = this.medium === 'RDB file' ? [] : ['--appendonly', 'yes', '--appendfsync', 'always'];
    const checking = ['--enable-debug-command', 'yes', '--sanitize-dump-payload', 'yes'];
    return withServer({ program, dir: this.path, flags: [...flags, ...checking, ...logging] }, async ({ port }) =>
      work(await Connection.open({ host: HOST, port })),
    );
  }

  /** Has the server write `first` and `later` here. In a log with a base, only `later` stays as commands. */
  async fill(server: Connection, first: readonly Words[], later: readonly Words[]): Promise<void> {
    const { medium } = this;
    const preamble = medium === 'log with a base of commands' ? 'no' : 'yes';
    await sendAll(server, [['CONFIG', 'SET', 'aof-use-rdb-preamble', preamble], ...first]);
    if (medium.startsWith('log with ')) await sendAll(server, [['BGREWRITEAOF']]);
    while ((await server.call('INFO', 'persistence')).text.includes('aof_rewrite_in_progress:1')) await sleep(10);
    await sendAll(server, medium === 'RDB file' ? [...later, ['SAVE']] : later);
  }
}
