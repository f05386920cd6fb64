import { RespiteError } from '../base/errors.ts';
import { type Client, internalLink } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { sleep } from '../persistence/pauses.ts';
import { InputBuffer } from '../resp/input-buffer.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { RequestParser } from '../resp/request-parser.ts';
import { RespWriter } from '../resp/resp-writer.ts';
import { Slice } from '../resp/slice.ts';
import type { Database } from '../store/database.ts';
import { History } from './history.ts';
import type { PrimarySocket } from './primary-socket.ts';
import { ReplicationStats } from './stats.ts';

/** The longest string that any primary can be configured to take and that fits in a buffer here. */
const MAX_BULK_BYTES = 2 ** 30;
const MAX_LOGGED_ERROR = 200;

/** A primary gets no replies. An error means that the two now differ, which the operator must hear of. */
class UnheardReply extends RespWriter {
  constructor(private readonly engine: Engine) {
    super(new OutputBuffer());
  }

  override error(message: string): void {
    this.engine.service(ReplicationStats).counts.failedCommands++;
    this.engine.logger.warning(`A command from the primary failed here: ${message.slice(0, MAX_LOGGED_ERROR)}`);
  }
}

/** Runs the commands that come over one connection to a primary, and passes their bytes on to the history. */
export class Applier {
  private readonly client: Client;
  private readonly history: History;
  private readonly input = new InputBuffer();
  private readonly parser = new RequestParser();
  /** The bytes of an open transaction. They count only once it has run, so a link that breaks resumes before it. */
  private readonly uncommitted = new OutputBuffer();

  constructor(
    private readonly engine: Engine,
    private readonly primary: PrimarySocket,
    onKilled: () => void,
  ) {
    const link = internalLink({ ...primary.endpoints, close: onKilled, closeAfterReply: onKilled });
    this.history = engine.service(History);
    this.parser.maxBulkBytes = MAX_BULK_BYTES;
    const db = this.database(this.history.db ?? 0);
    this.client = engine.connect(link, new UnheardReply(engine));
    this.client.type = 'master';
    this.client.replays = true;
    this.client.loggedIn = true;
    this.client.replyMode = 'off';
    this.client.db = db;
  }

  /** Received, and not yet part of the offset. */
  get pendingBytes(): number {
    return this.input.unread.length + this.uncommitted.length;
  }

  /** Rejects when the connection ends. */
  async run(): Promise<never> {
    const { input, primary } = this;
    for (;;) {
      input.receive(Slice.from(await primary.read()));
      while (!this.applyReceived()) await sleep(1, primary.closed.signal);
      if (input.retain()) this.parser.release();
    }
  }

  close(): void {
    this.engine.disconnect(this.client);
  }

  /** False if it has to wait for a script that has paused. */
  private applyReceived(): boolean {
    const { client, parser } = this;
    const { executor, keyspace } = this.engine;
    const { unread } = this.input;
    executor.readClock();
    client.activeAt = keyspace.now;
    for (;;) {
      this.primary.closed.signal.throwIfAborted();
      if (!executor.idle) return false;
      const { start } = unread;
      if (!parser.parse(unread)) return true;
      const { args } = parser;
      if (args.count === 2 && args.words[0].is('SELECT')) this.database(Number(args.words[1].toInteger()));
      if (args.count > 0) executor.execute(client, args);
      this.record(unread, start);
    }
  }

  /** Throws if there is none: to go on would put the keys in another. */
  private database(number: number): Database {
    const db = this.engine.keyspace.databases[number];
    if (db) return db;
    throw new RespiteError(`it uses database ${number}, and the parameter 'databases' here is too low for that`);
  }

  private record({ bytes, view, start: end }: Slice, start: number): void {
    const { client, history, uncommitted } = this;
    if (client.transaction) return uncommitted.slice(new Slice(bytes, view, start, end));
    if (uncommitted.length > 0) uncommitted.drain({ write: (held, length) => history.append(held, 0, length) });
    history.append(bytes, start, end);
    history.db = client.db.number;
  }
}
