import { AccessControl } from '../engine/acl/access-control.ts';
import { type MemoryClientSocket, MemorySocket } from '../server/memory-socket.ts';
import { Controls } from './controls.ts';
import { EmbeddedNode } from './embedded-node.ts';
import { LocalClient } from './local-client.ts';
import { planOf, type ServerOptions } from './options.ts';
import { type Surroundings, viewOfServer } from './standalone.ts';
import type { Argument, RespiteServer } from './types.ts';

/** A server without sockets. It can be used as soon as it is made, because whatever needs it waits for its start. */
export class MemoryServer {
  private readonly node: EmbeddedNode;
  readonly view: RespiteServer;
  /** Resolves when the server has started and has run all that `runFirst` was given. Rejects if it could not start. */
  private ready: Promise<unknown>;

  /** `address` is only what the server says of itself. */
  constructor(
    address: Pick<RespiteServer, 'url' | 'host' | 'port'>,
    options: ServerOptions,
    { fakeTimers, prepare }: Surroundings = {},
  ) {
    const withPort: ServerOptions = { ...options, port: address.port };
    const { settings, seedFile } = planOf(withPort);
    const { seed, log } = options;
    const controls = new Controls(options, fakeTimers);
    const { node, open } = EmbeddedNode.create({
      controls,
      settings,
      seedFile,
      seed,
      log,
      freePorts: [],
      inMemory: true,
      prepare,
    });
    this.node = node;
    this.ready = open();
    // Each user of the server hears of a failed start.
    this.ready.catch(() => {});
    this.view = { ...this.onceReady(viewOfServer(node, controls)), ...address };
  }

  get requiresLogin(): boolean {
    return this.node.engine.requiresLogin;
  }

  hasUser(name: string): boolean {
    return this.node.engine.service(AccessControl).users.find(name) !== undefined;
  }

  /** Runs commands before any connection that is made from now on. It stops at the first that fails. */
  runFirst(commands: readonly (readonly Argument[])[]): Promise<void> {
    const { ready } = this;
    const done = ready.then(async () => {
      const client = new LocalClient(this.node.engine);
      try {
        for (const command of commands) await client.call(command, String);
      } finally {
        client.close();
      }
    });
    this.ready = done.catch(() => ready);
    this.ready.catch(() => {});
    return done;
  }

  /** The socket reports the outcome as a real one does, and never before this returns. */
  async connect(socket: MemoryClientSocket): Promise<void> {
    try {
      await this.ready;
    } catch (error) {
      return void socket.destroy(error as Error);
    }
    if (!socket.writable) return void socket.destroy();
    const ownEnd = new MemorySocket(socket.remotePort, socket.localPort);
    ownEnd.pairWith(socket);
    if (this.node.connectInMemory(ownEnd)) socket.announce();
    else socket.destroy(this.refusal());
  }

  private refusal(): Error {
    const { host, port } = this.view;
    const details = { code: 'ECONNREFUSED', syscall: 'connect', address: host, port };
    return Object.assign(new Error(`connect ECONNREFUSED ${host}:${port}`), details);
  }

  /** Every method of a server is asynchronous, so each can wait. */
  private onceReady(view: RespiteServer): RespiteServer {
    const waiting = { ...view };
    for (const name of Reflect.ownKeys(view)) {
      const member: unknown = Reflect.get(view, name);
      if (typeof member !== 'function') continue;
      Reflect.set(waiting, name, (...args: unknown[]) => this.ready.then(() => member(...args)));
    }
    return waiting;
  }
}
