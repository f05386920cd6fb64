import { messageOf, RespiteError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import { type Client, internalLink } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { sleep } from '../persistence/pauses.ts';
import type { Args } from '../resp/args.ts';
import { InputBuffer } from '../resp/input-buffer.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { ProtocolError, RequestParser } from '../resp/request-parser.ts';
import { RespWriter } from '../resp/resp-writer.ts';
import type { Database } from '../store/database.ts';
import { History } from './history.ts';
import type { PrimarySocket } from './primary-socket.ts';
import { ReplicationStats } from './stats.ts';

/** The longest string that any primary can be configured to take and that fits in a buffer here. */
const MAX_BULK_BYTES = 2 ** 30;
const MAX_QUOTED_NAME = 64;

/** The stream holds something that cannot be applied here, so the data now differs from the primary's. */
export class DivergenceError extends RespiteError {
  override name = 'DivergenceError';
}

/** A primary gets no replies. It sends only commands that worked there, so any error means that the two now differ. */
class UnheardReply extends RespWriter {
  firstError: string | undefined = undefined;

  constructor() {
    super(new OutputBuffer());
  }

  override error(message: string): void {
    this.firstError ??= message;
  }
}

/** Runs the commands that come over one connection to a primary, and passes their bytes on to the history. */
export class Applier {
  private readonly client: Client;
  private readonly history: History;
  private readonly reply = new UnheardReply();
  private readonly input = new InputBuffer();
  private readonly parser = new RequestParser((count) => this.engine.heap.ensureRoomForWords(count));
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
    this.client = engine.connect(link, this.reply);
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

  /** Rejects when the connection ends, or with a DivergenceError. */
  async run(): Promise<never> {
    const { input, primary } = this;
    for (;;) {
      input.receive(Slice.from(await primary.read()));
      while (!this.applyOrDiverge()) await sleep(1, primary.closed.signal);
      if (input.retain()) this.parser.release();
    }
  }

  close(): void {
    this.engine.disconnect(this.client);
  }

  private applyOrDiverge(): boolean {
    try {
      return this.applyReceived();
    } catch (error) {
      this.primary.closed.signal.throwIfAborted();
      throw new DivergenceError(
        `${error instanceof ProtocolError ? 'its stream is malformed: ' : ''}${messageOf(error)}`,
      );
    }
  }

  /** False if it has to wait for a script that has paused. */
  private applyReceived(): boolean {
    const { client, parser } = this;
    const { executor, keyspace } = this.engine;
    const { unread } = this.input;
    executor.readClock();
    client.activeAt = keyspace.state.now;
    for (;;) {
      this.primary.closed.signal.throwIfAborted();
      if (!executor.idle) return false;
      const { start } = unread;
      if (!parser.parse(unread)) return true;
      if (parser.args.count > 0) this.apply(parser.args);
      this.record(unread, start);
    }
  }

  /** Throws if the command fails, so that it never becomes part of the offset. */
  private apply(args: Args): void {
    const [name] = args.words;
    if (args.count === 2 && name.is('SELECT')) this.database(Number(args.words[1].toInteger()));
    this.engine.executor.execute(this.client, args);
    const { firstError } = this.reply;
    if (firstError === undefined) return;
    this.engine.service(ReplicationStats).counts.failedCommands++;
    const subject = name.is('EXEC') ? 'transaction' : `command ${name.toString().slice(0, MAX_QUOTED_NAME)}`;
    // The arguments are users' data, which belongs in no log.
    throw new RespiteError(`its ${subject} failed here: ${firstError.replace(/, with args beginning with.*/s, '')}`);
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
