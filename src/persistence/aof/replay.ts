import { ReplyError } from '../../base/errors.ts';
import { quote } from '../../base/quoting.ts';
import { type Client, internalLink } from '../../engine/client.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';
import { ValueReply } from '../../resp/value-reply.ts';
import { DataFileError } from '../load.ts';
import { CommandReader } from './command-reader.ts';

const MAX_LOGGED_ERRORS = 10;
const MAX_QUOTED_ERROR = 200;

/** The errors of a command that was understood, but does not fit the keys that the log has made so far. */
const CONFLICT_WITH_DATA = /^(WRONGTYPE|BUSYKEY|BUSYGROUP|NOGROUP|ERR no such key|ERR index out of range)/;
/** An older Redis logged a script as it came, even one that failed after it had written. */
const RUNS_SCRIPT = /^(eval|fcall)/;
const OUR_SHORTCOMING = /^(OOM|NOSCRIPT|ERR (internal error|syntax error|Unknown Redis command|DUMP payload|DB index))/;

/** Runs the commands of one file. A transaction runs only once its EXEC has been read. */
export class Replay {
  private readonly reader: CommandReader;
  private readonly reply = new ValueReply();
  private readonly client: Client;
  /** The names of the commands that have not been answered yet: one, or those of an open transaction. */
  private readonly unit: string[] = [];
  private transactionOffset = 0;
  private errors = 0;

  constructor(
    private readonly engine: Engine,
    private readonly path: string,
    offset: number,
  ) {
    this.reader = new CommandReader(path, offset, (count) => engine.heap.ensureRoomForWords(count));
    this.client = engine.createClient(internalLink(), this.reply);
    this.client.replays = true;
  }

  /** The offset up to which the file has taken effect. */
  get appliedUpTo(): number {
    return this.client.transaction ? this.transactionOffset : this.reader.wholeUpTo;
  }

  /**
   * True while a long script has let the event loop turn and is not done yet. Only an older Redis logs whole scripts.
   */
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
    const command = commands.find(args, true);
    if (!command) throw this.damage(`the command ${quote(args.at(0).toString().slice(0, 64))} is unknown`);
    const { name } = command;
    if (!command.takes(args.count)) throw this.damage(`${name} has the wrong number of arguments`);
    if (command.has('admin') && !command.has('write')) throw this.damage(`${name} does not belong in a log`);
    if (name === 'multi' && this.client.transaction) throw this.damage('a transaction starts inside another');
    this.unit.push(name);
    if (name !== 'select') return;
    const db = Number(args.at(1).toInteger());
    const { length } = keyspace.databases;
    if (!(db >= 0 && db < length)) throw this.damage(`it selects a database beyond the ${length} of "databases"`);
  }

  private checkReply(): void {
    const reply = this.reply.values.pop();
    if (this.client.transaction && !(reply instanceof ReplyError)) return;
    // EXEC answers for the commands between MULTI and itself.
    const names = this.unit.splice(0);
    if (reply instanceof ReplyError) this.judge(names[names.length - 1], reply);
    if (names[0] !== 'multi' || !Array.isArray(reply)) return;
    for (const [index, each] of reply.entries()) if (each instanceof ReplyError) this.judge(names[index + 1], each);
  }

  /** An error stops the load, as data would be missing, unless Redis would meet the same error and go on. */
  private judge(name: string, { message }: ReplyError): void {
    const failsInRedisToo = RUNS_SCRIPT.test(name) ? !OUR_SHORTCOMING.test(message) : CONFLICT_WITH_DATA.test(message);
    const failure = `${name} failed: ${quote(message.slice(0, MAX_QUOTED_ERROR))}`;
    if (!failsInRedisToo) throw this.damage(failure);
    if (this.errors++ >= MAX_LOGGED_ERRORS) return;
    this.engine.logger.warning(`At offset ${this.reader.commandOffset} of ${this.path}, ${failure}`);
  }

  private damage(reason: string): DataFileError {
    return new DataFileError(this.path, this.reader.commandOffset, reason);
  }
}
