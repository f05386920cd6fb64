import type { Socket } from 'node:net';
import { messageOf } from '../base/errors.ts';
import { BufferPool } from '../bytes/buffer-pool.ts';
import type { Engine } from '../engine/engine.ts';
import { HEAP_BYTES } from '../engine/heap-sizes.ts';
import type { SessionType } from '../engine/session.ts';
import { FaultGate } from '../faults/fault-gate.ts';
import type { HttpService } from '../http/host.ts';
import * as lazyHttp from '../http/index.ts';
import { ClientEviction } from './client-eviction.ts';
import { Connection, type ConnectionHost } from './connection.ts';
import { DescriptorReserve } from './descriptors.ts';
import { endpointsOf } from './endpoints.ts';
import { descriptorOf, SocketReader } from './fast-socket.ts';
import { Outbox } from './outbox.ts';

const PROTECTED_MODE =
  'DENIED Redis is running in protected mode: the default user has no password, so only clients on the same host are ' +
  'served. Set a password with --requirepass, or start with --protected-mode no if the network is trusted.';

/** So many may connect while the heap is full, to find the cause and remove it. */
const SPARE_CONNECTIONS = 32;

/** Admits connections, watches over them, and closes them all at the end. */
export class Clients implements ConnectionHost {
  readonly reader = new SocketReader();
  readonly buffers = new BufferPool();
  readonly outbox: Outbox;
  readonly eviction: ClientEviction;
  readonly faultGate: FaultGate;
  readonly connections = new Set<Connection>();
  /** It keeps the connections of `http-port`, if that is open. */
  http: HttpService | undefined = undefined;
  /** The connections that were admitted although the heap was full. */
  private spares: Connection[] = [];

  constructor(readonly engine: Engine) {
    this.outbox = new Outbox(engine);
    this.eviction = new ClientEviction(engine);
    this.faultGate = engine.service(FaultGate);
  }

  install(): void {
    this.eviction.install();
    this.engine.hooks.tick.add(() => this.inspect());
  }

  accept(socket: Socket, Type: SessionType, unixPath?: string): void {
    const { engine } = this;
    const { values } = engine.config;
    const connection = new Connection(this, socket, Type, unixPath);
    const isFull =
      engine.clients.size > values.maxclients || engine.service(DescriptorReserve).isTakenBy(connection.socket);
    if (isFull) this.reject(connection, 'ERR max number of clients reached');
    else if (!connection.local && values['protected-mode'] && !engine.requiresLogin)
      this.reject(connection, PROTECTED_MODE);
    else if (this.admitToHeap(connection) && !unixPath) {
      connection.socket.setNoDelay(true).setKeepAlive(values['tcp-keepalive'] > 0, values['tcp-keepalive'] * 1000);
    }
  }

  prepareHttp(): void {
    const { engine, buffers, outbox, eviction, faultGate } = this;
    this.http ??= lazyHttp.serveHttp({
      ...{ engine, buffers, outbox, eviction, faultGate },
      endpointsOf: (socket) => ({ ...endpointsOf(socket, undefined), fd: descriptorOf(socket) }),
      lacksDescriptorFor: (socket) => engine.service(DescriptorReserve).isTakenBy(socket),
    });
  }

  closeAll(): void {
    this.outbox.flush();
    this.http?.close();
    for (const connection of this.connections) connection.close();
  }

  private admitToHeap(connection: Connection): boolean {
    try {
      this.engine.heap.ensureRoomToKeep(HEAP_BYTES.connection);
    } catch (refusal) {
      this.spares = this.spares.filter((spare) => !spare.client.closed);
      if (this.spares.length < SPARE_CONNECTIONS) this.spares.push(connection);
      else this.reject(connection, messageOf(refusal));
    }
    return !connection.client.closed;
  }

  private reject(connection: Connection, message: string): void {
    this.engine.stats.connectionsReceived--;
    this.engine.stats.connectionsRejected++;
    connection.refuse(message);
    this.engine.disconnect(connection.client);
  }

  private inspect(): void {
    const { timeout } = this.engine.config.values;
    const idleSince = timeout > 0 ? this.engine.clock.now() - timeout * 1000 : -Infinity;
    for (const connection of this.connections) {
      const { client } = connection;
      if (client.activeAt < idleSince && client.type === 'normal' && !client.wait && !client.monitoring)
        connection.close();
      else if (connection.outputBytes > 0) connection.enforceOutputLimit();
    }
  }
}
