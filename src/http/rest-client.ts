import { clearImmediate, setImmediate } from '../base/timers.ts';
import { AccessControl } from '../engine/acl/access-control.ts';
import type { Account } from '../engine/acl/users.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { type Answer, answerTo, answerToRefusal, responseTooLarge } from './answers.ts';
import { Batch } from './batch.ts';
import { eventsOf, FilteredWriter } from './events.ts';
import type { Endpoints, HttpHost } from './host.ts';
import { MAX_RESPONSE_BYTES, MAX_STREAM_BACKLOG_BYTES } from './limits.ts';
import type { Order } from './order.ts';
import { Refusal } from './refusal.ts';
import { ERROR } from './reply-reader.ts';

/** A long pipeline lets other clients in after this much work. */
const STEP_MS = 2;

/** The HTTP side of a client's connection. */
export interface Peer {
  readonly endpoints: Endpoints;
  readonly inputBytes: number;
  readonly unsentBytes: number;
  /** Whether the socket is full. The client hears `flushSoon` when it has drained. */
  readonly congested: boolean;
  /** Ends the current request. With `isLast`, the connection ends too. */
  answer(answer: Answer, isLast: boolean): void;
  /** Begins the current request's stream, or goes on with it. */
  sendEvents(events: Buffer): void;
  /** Does the work, and closes the connection if it throws. */
  attempt(work: () => void): void;
  close(): void;
}

/** The engine's client for one connection that has shown the token. It runs orders, and keeps nothing between them. */
export class RestClient implements Link {
  readonly transport: Link['transport'];
  readonly address: string;
  readonly localAddress: string;
  readonly local: boolean;
  readonly fd: number;
  readonly client: Client;
  private readonly engine: Engine;
  private readonly output: OutputBuffer;
  private readonly writer: FilteredWriter;
  private batch: Batch | undefined = undefined;
  private streaming = false;
  private closing = false;
  private scheduled: NodeJS.Immediate | undefined = undefined;
  private overSoftLimitSince: number | undefined = undefined;

  constructor(
    private readonly host: HttpHost,
    private readonly peer: Peer,
    account: Account,
  ) {
    const { endpoints } = peer;
    this.transport = endpoints.transport;
    this.address = endpoints.address;
    this.localAddress = endpoints.localAddress;
    this.local = endpoints.local;
    this.fd = endpoints.fd;
    this.engine = host.engine;
    this.output = new OutputBuffer(host.buffers, () => this.beginOutput());
    this.writer = new FilteredWriter(this.output, this.engine);
    this.client = this.engine.connect(this, this.writer);
    this.client.overHttp = true;
    this.engine.service(AccessControl).actAs(this.client, account);
  }

  get inputBytes(): number {
    return this.peer.inputBytes;
  }

  get outputBytes(): number {
    return this.output.length + this.peer.unsentBytes;
  }

  run(order: Order): void {
    this.batch = new Batch(order, this.client);
    this.writer.except = order.except;
    this.serve();
  }

  resume(): void {
    this.scheduled ??= setImmediate(() => this.peer.attempt(() => this.serve()));
  }

  endWaits(): void {
    while (this.batch && !this.client.closed) {
      this.client.wait?.interrupt?.();
      if (this.client.wait || this.isFinished) return;
      this.serve();
    }
  }

  closeAfterReply(): void {
    this.closing = true;
  }

  close(): void {
    this.peer.close();
  }

  /** The connection has closed. */
  disconnect(): void {
    this.batch = undefined;
    this.host.faultGate.forget(this.client);
    this.engine.disconnect(this.client);
  }

  flushSoon(): void {
    this.host.outbox.add(this);
  }

  /** The outbox calls it once the append-only file has what the replies confirm. */
  flush(): void {
    const { batch, client, host, peer } = this;
    if (!batch || !this.isFinished) return;
    // Events wait here, as bytes. The socket would keep objects on the heap for each write.
    if (this.streaming && (peer.congested || this.output.overflowed)) return this.enforceOutputLimit();
    if (!host.faultGate.holdsOutput(client, this)) peer.attempt(() => this.deliver(batch));
  }

  /** Also runs now and then by itself, because the soft limit is a matter of time. */
  enforceOutputLimit(): void {
    if (!this.streaming) return;
    const { soft, softSeconds } = this.limits;
    const now = this.engine.clock.now();
    if (soft === 0 || this.outputBytes < soft) this.overSoftLimitSince = undefined;
    else this.overSoftLimitSince ??= now;
    const overFor = now - (this.overSoftLimitSince ?? now);
    if (this.output.overflowed || this.outputBytes > this.hardLimit || overFor > softSeconds * 1000) this.cutOff();
  }

  private get limits(): { hard: number; soft: number; softSeconds: number } {
    return this.engine.config.values['client-output-buffer-limit'][this.client.type === 'pubsub' ? 'pubsub' : 'normal'];
  }

  private get hardLimit(): number {
    const most = this.batch?.order.kind === 'stream' ? MAX_STREAM_BACKLOG_BYTES : MAX_RESPONSE_BYTES;
    return Math.min(this.limits.hard || Infinity, most);
  }

  private get isFinished(): boolean {
    return !this.client.wait && (!this.batch || this.batch.done || this.closing || this.output.overflowed);
  }

  private serve(): void {
    const { batch, client, engine, host } = this;
    if (this.scheduled) clearImmediate(this.scheduled);
    this.scheduled = undefined;
    if (!batch) return;
    engine.clock.catchUp();
    engine.executor.readClock();
    client.activeAt = engine.keyspace.state.now;
    const stopAt = engine.executor.stopwatch + STEP_MS;
    while (!client.wait && !this.isFinished && engine.executor.stopwatch < stopAt) batch.runNext();
    host.eviction.review(client);
    if (client.wait) return;
    if (!this.isFinished) return this.resume();
    host.outbox.hurry(this);
    if (this.batch === batch) this.flushSoon();
  }

  private deliver(batch: Batch): void {
    const replies = this.output.take();
    this.streaming ||= batch.order.kind === 'stream' && replies.length > 0 && replies[0] !== ERROR;
    if (this.streaming) return this.stream(replies);
    this.batch = undefined;
    this.peer.answer(this.answerOf(batch, replies), this.closing || this.output.overflowed);
  }

  private answerOf({ order, done }: Batch, replies: Buffer): Answer {
    if (this.output.overflowed) return answerToRefusal(responseTooLarge(this.output.limit));
    if (done) return answerTo(order, replies, this.host.buffers);
    return answerToRefusal(new Refusal(400, 'ERR a command closed this client, so those after it did not run'));
  }

  private beginOutput(): void {
    this.output.limit = this.hardLimit;
    if (this.streaming) this.flushSoon();
  }

  private stream(replies: Buffer): void {
    if (replies.length === 0) return;
    const events = eventsOf(replies, this.host.buffers, this.hardLimit);
    if (!events) return this.cutOff();
    this.peer.sendEvents(events);
    this.enforceOutputLimit();
    this.host.eviction.review(this.client);
  }

  private cutOff(): void {
    const { engine, client } = this;
    if (client.closed) return;
    engine.stats.outputLimitDisconnections++;
    engine.logger.warning(`Closing client id=${client.id} addr=${this.address}: it reads its stream too slowly`);
    this.close();
  }
}
