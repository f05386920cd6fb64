import { Socket } from 'node:net';
import { Hook } from '../base/hook.ts';
import { monotonicMs, nextTurn } from '../base/timers.ts';
import { type Destination, isAmong } from './addresses.ts';

// Every TCP or TLS client in Node ends up in `Socket.prototype.connect`, and a sandbox shares that class with its host.
// So that one method is wrapped, once a thread. It is never put back: a client that outlives its test file would then
// reconnect to the developer's own Redis.

/** Where the test's server listens. */
export interface Target {
  readonly host: string;
  readonly port: number;
  readonly tlsPort?: number;
}

/** Kept on `Socket`, because Vitest's VM pools load this file anew for each test file. */
interface Redirects {
  latest: Redirect;
  /** By the `Object.prototype` of each sandbox, which tells whose options a connection was asked for with. */
  readonly bySandbox: WeakMap<object, Redirect>;
}

/** A socket that its client has ended closes within a few turns, unless a fault holds what it sent. */
const CLOSING_PATIENCE_MS = 250;

const REDIRECTS = Symbol.for('respite-server.redirects');
const shared = Socket as { [REDIRECTS]?: Redirects };

type Connect = (this: Socket, ...args: unknown[]) => Socket;

/** Leads the connections for some addresses to one server, and knows that server's clients in this thread. */
export class Redirect {
  /** Runs for each socket that has begun to connect to the server, by whichever address. */
  readonly connecting = new Hook<[Socket]>();
  readonly sockets = new Set<Socket>();
  private readonly target: Target;
  private closed = false;

  constructor(
    private readonly addresses: readonly Destination[],
    { host, port, tlsPort }: Target,
  ) {
    this.target = { host, port, tlsPort };
  }

  /** Takes over from the redirect before it. `global` is that of the test file. */
  install(global: Pick<typeof globalThis, 'Object'>): void {
    shared[REDIRECTS] ??= wrapConnect({ latest: this, bySandbox: new WeakMap() });
    shared[REDIRECTS].latest = this;
    shared[REDIRECTS].bySandbox.set(global.Object.prototype, this);
  }

  /** A client that has ended its socket must hear it close: until then, ioredis keeps a timer of two seconds. */
  async letEndedSocketsClose(): Promise<void> {
    const giveUpAt = monotonicMs() + CLOSING_PATIENCE_MS;
    const isClosing = (socket: Socket): boolean => socket.writableEnded;
    while ([...this.sockets].some(isClosing) && monotonicMs() < giveUpAt) await nextTurn();
  }

  /** Closes the clients' sockets without telling them, so that they neither report an error nor reconnect. */
  close(): void {
    this.closed = true;
    for (const socket of this.sockets) silence(socket).destroy();
    this.sockets.clear();
  }

  /** Calls `proceed` with what to change in the destination, unless the connection is to lead nowhere. */
  route(socket: Socket, destination: Destination, proceed: (change?: Destination) => void): void {
    const { host, port, tlsPort = port } = this.target;
    const redirected = isAmong(this.addresses, destination);
    const own = { host, port: 'encrypted' in socket ? tlsPort : port };
    if (!redirected && !isAmong([own], destination)) return proceed();
    if (this.closed) return void Object.assign(silence(socket), { connecting: true });
    proceed(redirected ? own : undefined);
    this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    this.connecting.run(socket);
  }
}

const silence = (socket: Socket): Socket => Object.assign(socket, { emit: () => false });

/** The forms are `(options)`, `(port, host?)` and `(path)`, and from `net.connect` an array that holds the options. */
function destinationOf([first, second]: readonly unknown[]): Destination {
  if (typeof first === 'object' && first !== null) return first;
  return { port: first as number | string, host: typeof second === 'string' ? second : undefined };
}

function wrapConnect(redirects: Redirects): Redirects {
  const connect = Socket.prototype.connect as Connect;
  const wrapper: Connect = function (...given) {
    const args = Array.isArray(given[0]) ? given[0] : given;
    const destination = destinationOf(args);
    const redirect = redirects.bySandbox.get(Object.getPrototypeOf(destination)) ?? redirects.latest;
    redirect.route(this, destination, (change) => {
      const listeners = args.filter((arg) => typeof arg === 'function');
      connect.apply(this, change ? [{ ...destination, ...change }, ...listeners] : given);
    });
    return this;
  };
  Socket.prototype.connect = wrapper;
  return redirects;
}
