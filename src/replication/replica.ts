import { monotonicMs } from '../base/timers.ts';
import type { Client } from '../engine/client.ts';
import type { Cursor } from './backlog.ts';
import { History } from './history.ts';
import { ReplicationStats } from './stats.ts';

/** The most that is handed to the connection at once, so that a snapshot does not count against its output limit. */
const PIECE_BYTES = 64 * 1024;
/** The furthest that a replica may fall behind, whatever `client-output-buffer-limit` says. */
const MAX_UNSENT_BYTES = 2 ** 31;

/** What a client has said about itself with REPLCONF. */
export class Introduction {
  host: string | undefined = undefined;
  port = 0;
  /** `eof`: it takes a snapshot of unknown length. */
  takesEndMark = false;
  /** `psync2`: it takes a new id when it resumes. */
  takesNewId = false;
  snapshotOnly = false;
  functionsOnly = false;
  /** The major version that it gave, which only Valkey and Respite do. */
  majorVersion: number | undefined = undefined;
  /** `redis-rdb`: it reads Redis's newer formats, although it gave a version. */
  readsRedisFormats = false;
}

/** A replica, as its primary sees it. */
export class Replica {
  /** In INFO's words: its snapshot is being written, or sent from a file, or has been sent. */
  state: 'wait_bgsave' | 'send_bulk' | 'online' = 'wait_bgsave';
  /** The offsets that it has applied, and made durable. -1 until it says. */
  appliedOffset = -1;
  durableOffset = -1;
  /** When it last acknowledged, or took a piece of its snapshot. In real time, like all that concerns a link's health. */
  heardAt = monotonicMs();
  /** It finds a snapshot's end mark only if nothing follows, so the stream waits for its first acknowledgement. */
  awaitsAcknowledgement = false;
  readonly gone = new AbortController();
  private readonly history: History;
  private sending = false;
  private overSoftLimitSince: number | undefined = undefined;

  constructor(
    readonly client: Client,
    readonly introduction: Introduction,
    /** It came with PSYNC. One that came with SYNC never acknowledges. */
    readonly acknowledges: boolean,
    /** Undefined if it wants no stream. */
    private readonly cursor: Cursor | undefined,
  ) {
    this.history = client.engine.service(History);
  }

  get host(): string {
    return this.introduction.host ?? this.client.link.address.replace(/^\[|\]?:\d+$/g, '');
  }

  get name(): string {
    return `${this.host}:${this.introduction.port}`;
  }

  get lagSeconds(): number {
    return Math.floor((monotonicMs() - this.heardAt) / 1000);
  }

  get unsentBytes(): number {
    return this.cursor ? this.history.offset - this.cursor.offset : 0;
  }

  /** Sends what precedes the stream. It starts only after the running command, and rejects if the replica has gone. */
  async send(content: Buffer | string): Promise<void> {
    const bytes = typeof content === 'string' ? Buffer.from(content, 'latin1') : content;
    await undefined;
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      await this.transmit(bytes.subarray(at, at + PIECE_BYTES));
      this.gone.signal.throwIfAborted();
      this.heardAt = monotonicMs();
    }
  }

  /** Sends the stream as fast as the replica reads it. */
  async catchUp(): Promise<void> {
    if (this.sending || !this.streaming) return;
    this.sending = true;
    for (let bytes = this.cursor?.read(); bytes && !this.client.closed; bytes = this.cursor?.read()) {
      await this.transmit(bytes);
    }
    this.sending = false;
  }

  /** Hands over the rest of the stream without waiting, as the server is about to stop. */
  flush(): void {
    if (!this.streaming) return;
    for (let bytes = this.cursor?.read(); bytes; bytes = this.cursor?.read()) void this.transmit(bytes);
  }

  enforceOutputLimit(): void {
    const { engine } = this.client;
    const { hard, soft, softSeconds } = engine.config.values['client-output-buffer-limit'].replica;
    const { unsentBytes } = this;
    if (soft === 0 || unsentBytes < soft) this.overSoftLimitSince = undefined;
    else this.overSoftLimitSince ??= engine.clock.now();
    const overFor = engine.clock.now() - (this.overSoftLimitSince ?? Infinity);
    // What the backlog holds anyway costs nothing more, and a replica that resumes may need all of it.
    const overHard = unsentBytes > Math.max(Math.min(hard || Infinity, MAX_UNSENT_BYTES), this.history.keptBytes);
    if (!overHard && overFor <= softSeconds * 1000) return;
    engine.stats.outputLimitDisconnections++;
    this.drop('it is further behind than client-output-buffer-limit allows');
  }

  drop(reason: string): void {
    if (this.client.closed) return;
    this.client.engine.logger.warning(`Closing replica ${this.name}: ${reason}`);
    this.client.link.close();
  }

  private get streaming(): boolean {
    return this.state === 'online' && !this.awaitsAcknowledgement;
  }

  private transmit(bytes: Buffer): Promise<void> | undefined {
    this.client.engine.service(ReplicationStats).counts.outputBytes += bytes.length;
    return this.client.link.transmit?.(bytes);
  }
}
