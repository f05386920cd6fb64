import { ReplyError } from '../../base/errors.ts';
import { quote } from '../../base/quoting.ts';
import { type Client, internalLink } from '../../engine/client.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';
import { ValueReply } from '../../resp/value-reply.ts';
import { DataFileError } from '../load.ts';
import { CommandReader } from './command-reader.ts';

const MAX_LOGGED_ERRORS = 10;

/** Runs the commands of one file. A transaction runs only once its EXEC has been read. */
export class Replay {
  private readonly reader: CommandReader;
  private readonly reply = new ValueReply();
  private readonly client: Client;
  private transactionOffset = 0;
  private errors = 0;

  constructor(
    private readonly engine: Engine,
    private readonly path: string,
    offset: number,
  ) {
    this.reader = new CommandReader(path, offset);
    this.client = engine.createClient(internalLink(), this.reply);
    this.client.replays = true;
  }

  /** The offset up to which the file has taken effect. */
  get appliedUpTo(): number {
    return this.client.transaction ? this.transactionOffset : this.reader.wholeUpTo;
  }

  /** A long script, which an older Redis logged as it came, has let the event loop turn and is not done yet. */
  get paused(): boolean {
    return this.client.wait !== undefined;
  }

  feed(chunk: Buffer): void {
    this.reader.feed(chunk);
  }

  /** Runs what has been fed, or until it is `paused`. */
  run(): void {
    const { client, reader } = this;
    const { executor } = this.engine;
    executor.readClock();
    while (!this.paused) {
      const args = reader.next();
      if (!args) return;
      this.vet(args);
      if (!client.transaction) this.transactionOffset = reader.commandOffset;
      executor.execute(client, args);
      if (client.wait?.kind === 'blocked') throw this.damage('a command waits for data');
      this.checkReply();
    }
  }

  close(): void {
    this.engine.disconnect(this.client);
  }

  private vet(args: Args): void {
    const { commands, keyspace } = this.engine;
    const command = commands.find(args);
    if (!command) throw this.damage(`the command ${quote(args.at(0).toString().slice(0, 64))} is unknown`);
    const { name } = command;
    if (!command.takes(args.count)) throw this.damage(`${name} has the wrong number of arguments`);
    if (command.has('admin') && !command.has('write')) throw this.damage(`${name} does not belong in a log`);
    if (name === 'multi' && this.client.transaction) throw this.damage('a transaction starts inside another');
    if (name !== 'select') return;
    const db = Number(args.at(1).toInteger());
    const { length } = keyspace.databases;
    if (!(db >= 0 && db < length)) throw this.damage(`it selects a database beyond the ${length} of "databases"`);
  }

  /** As in Redis a command's error does not stop the load, unless it would drop data that the file holds. */
  private checkReply(): void {
    const reply = this.reply.values.pop();
    const error = Array.isArray(reply) ? reply.find((each) => each instanceof ReplyError) : reply;
    if (!(error instanceof ReplyError)) return;
    if (/^(OOM|EXECABORT|ERR internal error)/.test(error.message)) throw this.damage(error.message);
    if (this.errors++ >= MAX_LOGGED_ERRORS) return;
    const place = `offset ${this.reader.commandOffset} of ${this.path}`;
    this.engine.logger.warning(`The command at ${place} failed: ${quote(error.message)}`);
  }

  private damage(reason: string): DataFileError {
    return new DataFileError(this.path, this.reader.commandOffset, reason);
  }
}
