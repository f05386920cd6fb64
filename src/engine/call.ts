import type { Args } from '../resp/args.ts';
import type { Reply } from '../resp/reply.ts';
import type { Database } from '../store/database.ts';
import type { Client } from './client.ts';
import type { Command } from './command.ts';
import type { Engine } from './engine.ts';
import type { WriteLog } from './write-log.ts';

/** One command on its way through gates, hooks and its handler. A client reuses one for all its requests: keep none. */
export class Call {
  readonly engine: Engine;
  readonly log: WriteLog;
  db: Database;
  /** It has been through here before, and was blocked or postponed. */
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
