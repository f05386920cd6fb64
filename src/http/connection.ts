import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { ReplyError, stackOf } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import { HEAP_BYTES } from '../engine/heap-sizes.ts';
import { type Answer, answerToRefusal, rawAnswerTo } from './answers.ts';
import { readBody } from './body.ts';
import { serveConsole } from './console/serve.ts';
import { HEARTBEAT, HEARTBEAT_MS, STREAM_HEADERS } from './events.ts';
import type { Guard } from './guard.ts';
import type { Endpoints, HttpHost } from './host.ts';
import {
  IDLE_MS,
  MAX_BODY_BYTES,
  MAX_HEADER_BYTES,
  MAX_STREAMS,
  MAX_WAITING_OF_STRANGER,
  MAX_WAITING_REQUESTS,
  SLOWEST_BYTES_A_SECOND,
} from './limits.ts';
import { orderOf } from './order.ts';
import { badRequest, Refusal, tooSlow } from './refusal.ts';
import { type Peer, RestClient } from './rest-client.ts';
import { type Target, targetOf } from './target.ts';

const METHODS = ['POST', 'GET', 'PUT', 'HEAD'];
const CONSOLE = /^\/console(?:\/|$)/;
const REDIRECT: Answer = { status: 302, headers: { Location: '/console', 'Content-Length': 0 }, body: Buffer.alloc(0) };
/** How long a refused client may go on sending. Closing with unread input would reset it before it has read why. */
const LINGER_MS = 2000;

/** What the connections of one port share. */
export interface Port {
  readonly host: HttpHost;
  readonly guard: Guard;
  /** Upstash's clients send the latest back, to see their own writes. With one server they always do, so it only counts. */
  syncToken: number;
  readonly streams: Set<HttpConnection>;
  /** Connections that have not shown the token, oldest first. */
  readonly strangers: Set<HttpConnection>;
}

interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

/** One socket. It serves its requests in turn, and has a deadline whenever it waits for its peer. */
export class HttpConnection implements Peer {
  readonly endpoints: Endpoints;
  inputBytes = 0;
  rest: RestClient | undefined = undefined;
  /** The first is being served. */
  private readonly exchanges: Exchange[] = [];
  private deadline: number;
  private ending = false;
  private countedInput = 0;
  /** The socket's `bytesRead` when the last response ended. */
  private readWhenIdle = 0;

  constructor(
    private readonly port: Port,
    private readonly socket: Socket,
  ) {
    this.endpoints = port.host.endpointsOf(socket);
    this.deadline = this.deadlineFor(0);
    port.strangers.add(this);
    socket.on('close', () => this.close());
  }

  get unsentBytes(): number {
    return this.socket.writableLength;
  }

  get congested(): boolean {
    return this.socket.writableNeedDrain;
  }

  receive(request: IncomingMessage, response: ServerResponse): void {
    const waiting = this.exchanges.push({ request, response }) - 1;
    if (waiting === 0) return this.attempt(() => this.begin());
    const isTooMany = waiting > (this.rest ? MAX_WAITING_REQUESTS : MAX_WAITING_OF_STRANGER);
    if (isTooMany || !this.port.host.engine.heap.hasRoomToKeep(MAX_HEADER_BYTES)) this.close();
  }

  /** Runs a few times a second. */
  inspect(now: number): void {
    this.rest?.enforceOutputLimit();
    const response = this.exchanges[0]?.response;
    const isInHeaders = !response && !this.ending && this.socket.bytesRead > this.readWhenIdle;
    if (isInHeaders) this.deadline = Math.min(this.deadline, this.deadlineFor(0));
    if (now < this.deadline) return;
    if (isInHeaders) this.refuseUnread(tooSlow());
    else if (!response || this.ending) this.close();
    else if (!response.headersSent) this.refuse(tooSlow());
    else if (this.port.streams.has(this) && !response.writableEnded) this.sendEvents(HEARTBEAT);
    else this.close();
  }

  /** Turns away a request that did not get as far as `receive`. */
  refuseUnread(refusal: Refusal): void {
    if (this.ending) return;
    if (this.exchanges[0]?.response.headersSent || !this.socket.writable) return this.close();
    this.ending = true;
    this.deadline = monotonicMs() + LINGER_MS;
    this.rest?.disconnect();
    this.socket.end(rawAnswerTo(refusal));
  }

  /** Whatever goes wrong with one request costs only its connection. */
  attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof Refusal) return this.refuse(error);
      if (error instanceof ReplyError) return this.refuse(new Refusal(503, error.message));
      this.port.host.engine.logger.warning(`Closing HTTP client addr=${this.endpoints.address}: ${stackOf(error)}`);
      this.close();
    }
  }

  answer({ status, headers, body }: Answer, isLast: boolean): void {
    const { response } = this.exchanges[0];
    if (status === 200) headers['Upstash-Sync-Token'] = ++this.port.syncToken;
    if (isLast) headers.Connection = 'close';
    this.ending = isLast;
    this.inputBytes = 0;
    this.deadline = this.deadlineFor(body.length);
    this.countTraffic(body.length);
    response.writeHead(status, headers).end(body, this.next);
  }

  sendEvents(events: Buffer): void {
    const { response } = this.exchanges[0];
    if (!response.headersSent) response.writeHead(200, STREAM_HEADERS).on('drain', () => this.rest?.flushSoon());
    this.deadline = monotonicMs() + HEARTBEAT_MS;
    this.countTraffic(events.length);
    response.write(events);
  }

  close(): void {
    this.ending = true;
    this.socket.destroy();
    this.port.streams.delete(this);
    this.port.strangers.delete(this);
    this.rest?.disconnect();
  }

  private readonly next = (): void => {
    if (this.ending) return;
    this.port.streams.delete(this);
    this.exchanges.shift();
    this.readWhenIdle = this.socket.bytesRead;
    if (this.exchanges.length > 0) this.attempt(() => this.begin());
    else this.deadline = this.rest ? monotonicMs() + IDLE_MS : this.deadlineFor(0);
  };

  private begin(): void {
    if (this.ending) return;
    const { guard, host } = this.port;
    const { request, response } = this.exchanges[0];
    const { headers, method = '' } = request;
    guard.checkSource(headers, this.endpoints.local);
    if (!METHODS.includes(method))
      throw new Refusal(405, `ERR the method must be ${METHODS.join(', ')}`, { Allow: METHODS.join(', ') });
    const target = targetOf(request.url ?? '');
    if (CONSOLE.test(target.path) && (method === 'GET' || method === 'HEAD')) {
      this.deadline = monotonicMs() + IDLE_MS;
      return serveConsole(request, response.once('finish', this.next));
    }
    if (request.url === '/' && method === 'GET' && !headers.authorization && headers.accept?.includes('text/html'))
      return this.answer(REDIRECT, false);
    this.admit(target);
    const limit = Math.min(MAX_BODY_BYTES, Number(host.engine.config.values['client-query-buffer-limit']));
    const firstDeadline = this.deadlineFor(0);
    this.deadline = firstDeadline;
    readBody(request, response, limit, {
      progress: (bytes) => {
        if (this.ending) return;
        this.inputBytes = bytes;
        this.deadline = firstDeadline + (1000 * bytes) / SLOWEST_BYTES_A_SECOND;
      },
      refuse: (refusal) => this.refuse(refusal),
      done: (body) => this.attempt(() => this.run(target, body)),
    });
  }

  /** Checks the token. With its first good request a connection becomes a client. */
  private admit(target: Target): void {
    const { guard, host, strangers } = this.port;
    const { engine } = host;
    const account = guard.checkToken(this.exchanges[0].request.headers, target.token);
    if (this.rest) return;
    if (engine.clients.size >= engine.config.values.maxclients) {
      engine.stats.connectionsRejected++;
      throw new Refusal(503, 'ERR max number of clients reached');
    }
    engine.heap.ensureRoomToKeep(HEAP_BYTES.connection);
    strangers.delete(this);
    this.rest = new RestClient(host, this, account);
  }

  private run(target: Target, body: Buffer): void {
    const { request, response } = this.exchanges[0];
    if (this.ending || response.headersSent) return;
    const { host, streams } = this.port;
    const order = orderOf(target, request.headers, body, host.engine);
    if (order.kind === 'stream') {
      if (request.method === 'HEAD') throw badRequest('a stream needs GET or POST');
      if (streams.size >= MAX_STREAMS) throw new Refusal(503, `ERR ${MAX_STREAMS} streams are open already`);
      streams.add(this);
    }
    this.deadline = Infinity;
    this.rest?.run(order);
  }

  /** A connection stays only if the refused request has arrived whole. */
  private refuse(refusal: Refusal): void {
    const { request, response } = this.exchanges[0];
    if (this.ending) return;
    const answer = answerToRefusal(refusal);
    if (this.rest && request.readableEnded) return this.answer(answer, false);
    this.ending = true;
    this.deadline = monotonicMs() + LINGER_MS;
    response.writeHead(answer.status, { ...answer.headers, Connection: 'close' }).write(answer.body);
    request.on('end', () => response.end()).resume();
  }

  private deadlineFor(bytes: number): number {
    const seconds = this.port.host.engine.config.values['http-timeout'] + bytes / SLOWEST_BYTES_A_SECOND;
    return monotonicMs() + 1000 * seconds;
  }

  private countTraffic(written: number): void {
    if (!this.rest) return;
    const { stats } = this.port.host.engine;
    const { traffic } = this.rest.client;
    const read = this.socket.bytesRead - this.countedInput;
    this.countedInput += read;
    stats.inputBytes += read;
    traffic.inputBytes += read;
    stats.outputBytes += written;
    traffic.outputBytes += written;
    stats.writes++;
    if (read > 0) stats.reads++;
  }
}
