import type { Socket } from 'node:net';
import type { Engine } from '../engine/engine.ts';
import type { SessionType } from '../engine/session.ts';
import { BufferPool } from '../resp/buffer-pool.ts';
import { Connection, type ConnectionHost } from './connection.ts';
import { DescriptorReserve } from './descriptors.ts';
import { SocketReader } from './fast-socket.ts';
import { Outbox } from './outbox.ts';

const PROTECTED_MODE =
  'DENIED Redis is running in protected mode: the default user has no password, so only clients on the same host are ' +
  'served. Set a password with --requirepass, or start with --protected-mode no if the network is trusted.';

/** Admits connections, watches over them, and closes them all at the end. */
export class Clients implements ConnectionHost {
  readonly reader = new SocketReader();
  readonly buffers = new BufferPool();
  readonly outbox: Outbox;
  readonly connections = new Set<Connection>();

  constructor(readonly engine: Engine) {
    this.outbox = new Outbox(engine);
    engine.hooks.tick.add(() => this.inspect());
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
    else if (!unixPath) {
      connection.socket.setNoDelay(true).setKeepAlive(values['tcp-keepalive'] > 0, values['tcp-keepalive'] * 1000);
    }
  }

  closeAll(): void {
    this.outbox.flush();
    for (const connection of this.connections) connection.close();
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
