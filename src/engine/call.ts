import type { Args } from '../resp/args.ts';
import type { Reply } from '../resp/reply.ts';
import type { Database } from '../store/database.ts';
import type { Client } from './client.ts';
import type { Command } from './command.ts';
import type { ForwardEngine as Engine } from './forward-declarations.ts';
import type { WriteLog } from './write-log.ts';

declare module './forward-declarations.ts' {
  interface ForwardDeclarations {
    call: Call;
  }
}

/**
 * One command on its way through gates, hooks and its handler. A client reuses the same object for all its requests, so
 * whatever outlives the command must copy the fields that it needs.
 */
export class Call {
  readonly engine: Engine;
  readonly log: WriteLog;
  db: Database;
  /** True when the request was blocked or postponed earlier, and is now being tried again. */
  retried = false;

  constructor(
    readonly client: Client,
    public command: Command,
    public args: Args,
    public reply: Reply,
  ) {
    this.engine = client.engine;
    this.log = client.engine.log;
    this.db = client.db;
  }
}
