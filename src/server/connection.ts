import type { Socket } from 'node:net';
import { stackOf } from '../base/errors.ts';
import { clearTimeout, setImmediate, setTimeout } from '../base/timers.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { Session, SessionType } from '../engine/session.ts';
import type { FaultGate } from '../faults/fault-gate.ts';
import { HttpRequestError } from '../resp/http.ts';
import { InputBuffer } from '../resp/input-buffer.ts';
import { OutputBuffer, type OutputSink } from '../resp/output-buffer.ts';
import type { ClientEviction } from './client-eviction.ts';
import { type Endpoints, endpointsOf } from './endpoints.ts';
import { descriptorOf, type SocketReader, send } from './fast-socket.ts';
import type { Outbox } from './outbox.ts';

/**
 * With this much unsent output, a client's further requests wait until it has read. They are still received, up to the
 * query limit, because many clients read nothing until they have sent a whole pipeline.
 */
const BACKLOG_BYTES = 16 * 2 ** 20;
/** The most unsent output, whatever `client-output-buffer-limit` says. */
const MAX_OUTPUT_BYTES = 2 ** 31;
/** The replies to a long pipeline leave in steps of this much work, so that the client can handle them meanwhile. */
const REPLY_STEP_MS = 0.3;
const MAX_INPUT_BYTES = 1.25 * 2 ** 30;
const MAX_BYTES_BEFORE_LOGIN = 2 ** 20;
/** How long a closing connection waits for its peer, after all replies were handed to the system. */
const LINGER_MS = 1000;
/** How long a closing connection waits for a peer that reads nothing. It no longer counts toward `maxclients`. */
const STALLED_MS = 60_000;

/** What the connections of one server share. */
export interface ConnectionHost {
  readonly engine: Engine;
  readonly reader: SocketReader;
  readonly buffers: BufferPool;
  readonly outbox: Outbox;
  readonly eviction: ClientEviction;
  readonly faultGate: FaultGate;
  readonly connections: Set<Connection>;
}

/** One socket: its buffers, their limits, and its closing. The session gives the bytes their meaning. */
export class Connection implements Link, OutputSink {
  readonly transport: Endpoints['transport'];
  readonly address: string;
  readonly localAddress: string;
  readonly local: boolean;
  readonly fd: number;
  readonly socket: Socket;
  readonly client: Client;
  private readonly engine: Engine;
  private readonly session: Session;
  private readonly input: InputBuffer;
  private readonly output: OutputBuffer;
  /** Output that waits for a full socket to drain. The socket itself would keep objects on the heap for each write. */
  private congested: OutputBuffer | undefined = undefined;
  private state: 'open' | 'closing' | 'closed' = 'open';
  private peerEnded = false;
  private backlogged = false;
  /** While a request runs: the unread input, with that request. */
  private unservedBytes = 0;
  private overSoftLimitSince: number | undefined = undefined;
  private linger: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly host: ConnectionHost,
    accepted: Socket,
    Type: SessionType,
    unixPath?: string,
  ) {
    const endpoints = endpointsOf(accepted, unixPath);
    this.transport = endpoints.transport;
    this.address = endpoints.address;
    this.localAddress = endpoints.localAddress;
    this.local = endpoints.local;
    this.engine = host.engine;
    this.input = new InputBuffer(host.buffers);
    this.socket = host.reader.adopt(accepted, (chunk) => this.receive(chunk));
    this.fd = descriptorOf(this.socket);
    this.output = new OutputBuffer(host.buffers, () => this.beginOutput());
    this.session = new Type(host.engine, this, this.output);
    this.client = this.session.client;
    host.connections.add(this);
    this.socket
      .on('end', () => this.endInput())
      .on('drain', () => this.drained())
      .on('error', () => this.close())
      .on('close', () => this.close());
  }

  get inputBytes(): number {
    return this.unservedBytes || this.input.unread.length;
  }

  get outputBytes(): number {
    return this.output.length + this.flushedBytes;
  }

  /** Flushed, and not yet taken by the system. */
  private get flushedBytes(): number {
    return this.socket.writableLength + (this.congested?.length ?? 0);
  }

  resume(): void {
    this.client.activeAt = this.engine.clock.now();
    if (this.inputBytes > 0 || this.peerEnded) setImmediate(() => this.serve());
  }

  transmit(bytes: Buffer): Promise<void> {
    if (this.output.length > 0 && this.engine.executor.idle) this.host.outbox.flush();
    if (this.state !== 'open') return Promise.resolve();
    this.countWrite(bytes.length);
    this.sendCongested();
    return new Promise((resolve) => this.socket.write(bytes, () => resolve()));
  }

  /** Serves now all the requests that have arrived. Each one that blocks times out. */
  endWaits(): void {
    do {
      this.client.wait?.interrupt?.();
      if (this.inputBytes > 0) this.serve();
    } while (this.state === 'open' && this.client.wait?.interrupt);
  }

  /** Turns the client away with an error. */
  refuse(message: string): void {
    this.session.refuse(message);
    this.closeAfterReply();
  }

  closeAfterReply(): void {
    if (this.state !== 'open') return;
    this.state = 'closing';
    this.host.outbox.add(this);
  }

  close(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    clearTimeout(this.linger);
    this.socket.destroy();
    this.congested = undefined;
    this.host.connections.delete(this);
    this.host.faultGate.forget(this.client);
    this.engine.disconnect(this.client);
  }

  flushSoon(): void {
    this.host.outbox.add(this);
  }

  flush(): void {
    if (this.output.overflowed) this.cutOff();
    if (this.output.length > 0 && this.host.faultGate.holdsOutput(this.client, this)) return;
    this.output.drain(this);
    if (this.state === 'closing') this.endOutput();
    else if (this.socket.writableLength > 0) this.enforceOutputLimit();
    this.relieve();
    this.host.eviction.review(this.client);
  }

  write(bytes: Buffer, length: number): void {
    if (this.state === 'closed' || this.socket.writableEnded) return;
    this.countWrite(length);
    if (!this.socket.writableNeedDrain) return send(this.socket, this.fd, bytes, length);
    this.congested ??= new OutputBuffer(this.host.buffers);
    this.congested.slice(Slice.from(bytes.subarray(0, length)));
  }

  private countWrite(length: number): void {
    this.engine.stats.writes++;
    this.engine.stats.outputBytes += length;
    this.client.traffic.outputBytes += length;
  }

  private drained(): void {
    this.sendCongested();
    this.relieve();
  }

  private sendCongested(): void {
    const { congested } = this;
    this.congested = undefined;
    congested?.drain({ write: (bytes, length) => send(this.socket, this.fd, bytes, length) });
  }

  /** Also runs every tick, because the soft limit is a matter of time. */
  enforceOutputLimit(): void {
    const { outputBytes } = this;
    const isTooMuchBeforeLogin = !this.client.loggedIn && outputBytes > MAX_BYTES_BEFORE_LOGIN;
    if (isTooMuchBeforeLogin || outputBytes >= this.hardLimit) return this.cutOff();
    const { soft, softSeconds } = this.outputLimit;
    if (soft === 0 || outputBytes < soft) {
      this.overSoftLimitSince = undefined;
      return;
    }
    const now = this.engine.clock.now();
    this.overSoftLimitSince ??= now;
    if (now - this.overSoftLimitSince > softSeconds * 1000) this.cutOff();
  }

  private get outputLimit(): { hard: number; soft: number; softSeconds: number } {
    const { type } = this.client;
    return this.engine.config.values['client-output-buffer-limit'][type === 'master' ? 'normal' : type];
  }

  private get hardLimit(): number {
    return Math.min(this.outputLimit.hard || Infinity, MAX_OUTPUT_BYTES);
  }

  private beginOutput(): void {
    this.output.limit = this.hardLimit;
    this.host.outbox.add(this);
  }

  private cutOff(): void {
    if (this.state === 'closed') return;
    this.engine.stats.outputLimitDisconnections++;
    this.drop('it has more unsent output than client-output-buffer-limit allows');
  }

  private drop(reason: string): void {
    this.engine.logger.warning(`Closing client id=${this.client.id} addr=${this.address}: ${reason}`);
    this.close();
  }

  private receive(chunk: Slice): void {
    if (this.state !== 'open') return;
    const { stats } = this.engine;
    stats.reads++;
    stats.inputBytes += chunk.length;
    this.client.traffic.reads++;
    this.client.traffic.inputBytes += chunk.length;
    this.serveOrDrop(chunk);
  }

  private serve(): void {
    if (this.state === 'open') this.serveOrDrop(undefined);
  }

  /** Whatever goes wrong with one client's bytes costs only that client. */
  private serveOrDrop(chunk: Slice | undefined): void {
    try {
      if (chunk) this.input.receive(chunk);
      this.serveRequests();
      this.keepRemainder();
    } catch (error) {
      if (error instanceof HttpRequestError) this.drop('it speaks HTTP, so a web page may be trying to run commands');
      else this.drop(stackOf(error));
    }
    this.session.rest?.();
    this.host.eviction.review(this.client);
  }

  private serveRequests(): void {
    const { client, session, engine } = this;
    const { unread } = this.input;
    engine.clock.catchUp();
    engine.executor.readClock();
    client.activeAt = engine.keyspace.state.now;
    const servedBefore = client.traffic.pipelinedRequests;
    while (this.serveStep(unread)) this.host.outbox.hurry(this);
    this.countPass(client.traffic.pipelinedRequests - servedBefore);
    // A half-close cannot be told from a disconnection, and a client that has gone must consume nothing.
    if (!this.peerEnded || this.backlogged || client.wait?.kind === 'postponed') return;
    if (this.state === 'open' && !client.wait) session.finish?.(unread);
    if (client.wait?.kind === 'blocked') engine.disconnect(client);
    if (!client.wait) this.closeAfterReply();
  }

  private countPass(requests: number): void {
    const { stats } = this.engine;
    stats.inputPasses++;
    if (requests === 0) return;
    stats.pipelines++;
    stats.pipelinedRequests += requests;
    this.client.traffic.pipelines++;
  }

  /** Returns whether it stopped only because its time was up. */
  private serveStep(unread: Slice): boolean {
    const { client, session, output } = this;
    const { executor } = this.engine;
    const room = BACKLOG_BYTES - this.flushedBytes;
    const stopAt = executor.stopwatch + REPLY_STEP_MS;
    let due = false;
    while (!due && this.state === 'open' && !client.wait && !output.overflowed) {
      this.backlogged = output.length > room;
      this.unservedBytes = unread.length;
      if (this.backlogged || !session.serveNext(unread)) break;
      client.traffic.pipelinedRequests++;
      due = executor.stopwatch > stopAt && unread.length > 0;
    }
    this.unservedBytes = 0;
    return due;
  }

  private keepRemainder(): void {
    if (this.state !== 'open') return this.input.clear();
    if (this.input.retain()) this.session.release?.();
    const held = this.inputBytes + (this.client.transaction?.bytes ?? 0);
    if (held <= MAX_BYTES_BEFORE_LOGIN) return;
    const limit = Math.min(Number(this.engine.config.values['client-query-buffer-limit']), MAX_INPUT_BYTES);
    if (held <= limit && this.client.loggedIn) return;
    this.engine.stats.queryLimitDisconnections++;
    this.drop('it has more unserved input than client-query-buffer-limit allows');
  }

  private relieve(): void {
    if (this.backlogged && this.outputBytes <= BACKLOG_BYTES) this.resume();
  }

  private endInput(): void {
    this.peerEnded = true;
    this.serve();
  }

  /** Closing with unread input would reset the connection and lose the replies, so the peer gets to close first. */
  private endOutput(): void {
    if (this.socket.writableEnded) return;
    this.engine.disconnect(this.client);
    this.sendCongested();
    this.socket.setTimeout(STALLED_MS, () => this.close());
    this.socket.end(() => {
      if (this.state !== 'closed') this.linger = setTimeout(() => this.close(), LINGER_MS);
    });
  }
}
