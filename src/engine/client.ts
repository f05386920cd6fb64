import type { Reply } from '../resp/reply.ts';
import type { Database } from '../store/database.ts';
import type { ForwardCall as Call, ForwardEngine as Engine } from './forward-declarations.ts';
import { ClientTraffic } from './stats.ts';
import type { Transaction } from './transaction.ts';

/** What the engine knows of a client's connection. */
export interface Link {
  readonly transport: 'tcp' | 'tls' | 'unix' | 'internal';
  /** `host:port`, as CLIENT LIST shows them. */
  readonly address: string;
  readonly localAddress: string;
  /** Whether the connection comes from this machine. */
  readonly local: boolean;
  /** The file descriptor, or -1. */
  readonly fd: number;
  /** Bytes that were received and are not yet served. */
  readonly inputBytes: number;
  /** Bytes that were written and are not yet sent. */
  readonly outputBytes: number;
  /** Serves the requests that arrived while the client waited. It does so later, never before it returns. */
  resume(): void;
  /**
   * Sends bytes that are no reply, such as a replica's stream. It borrows them until it resolves, which is when the system
   * has taken them or the link is closed. Only a socket has it. Call it between commands.
   */
  transmit?(bytes: Buffer): Promise<void>;
  /** Serves no more requests, and closes once the replies so far are sent. */
  closeAfterReply(): void;
  /** Closes now. Unsent replies are lost. */
  close(): void;
}

/** The link of a client inside the process: a script's, a log's replay, an embedding program's. */
export const internalLink = (overrides: Partial<Link> = {}): Link => ({
  transport: 'internal',
  address: '',
  localAddress: '',
  local: true,
  fd: -1,
  inputBytes: 0,
  outputBytes: 0,
  resume() {},
  closeAfterReply() {},
  close() {},
  ...overrides,
});

/** Why a client's next request is not being served. */
export interface Wait {
  /** `blocked` is the client's own wish, as in BLPOP and WAIT. `postponed` is the server's, as in CLIENT PAUSE. */
  readonly kind: 'blocked' | 'postponed';
  /** The client has gone: forget it. */
  cancel(): void;
  /** Ends the wait as its timeout would, or with an error. */
  interrupt?(error?: string): void;
}

/** The classes of CLIENT KILL TYPE and `client-output-buffer-limit`. */
export type ClientType = 'normal' | 'pubsub' | 'replica' | 'master';

/** What every client has. A feature keeps its own state about clients, and drops it in `hooks.clientClosed`. */
export class Client {
  db: Database;
  type: ClientType = 'normal';
  name = '';
  libraryName = '';
  libraryVersion = '';
  loggedIn = true;
  /** Its commands ran before, in a log or on a primary: no gate stops them, and no key expires under them. */
  replays = false;
  /** The server's own code names its commands, so `rename-command` does not apply to them. */
  usesOriginalNames = false;
  /** Its requests come through the REST API, so it may use what Upstash adds to Redis. */
  overHttp = false;
  /** It reads for a tool such as the console, and leaves no trace: it is not counted, monitored, recorded or struck. */
  observing = false;
  /** True after MONITOR. */
  monitoring = false;
  /** False after CLIENT NO-TOUCH ON: its reads do not count as uses of a key. */
  touches = true;
  /** False after CLIENT NO-EVICT ON: `maxmemory-clients` never closes it. */
  evictable = true;
  /** What features keep for it on the JavaScript heap, such as its watched keys and its subscriptions. */
  heldBytes = 0;
  /** Set by CLIENT REPLY. SKIP sets `skip-next`, which becomes `skip` for the one command that follows. */
  replyMode: 'on' | 'off' | 'skip-next' | 'skip' = 'on';
  /** Set on the client that runs a script's commands: the client that called the script, whose permissions apply. */
  caller: Client | undefined = undefined;
  transaction: Transaction | undefined = undefined;
  wait: Wait | undefined = undefined;
  closed = false;
  /** Its latest request that named a command. */
  call: Call | undefined = undefined;
  /** When it connected and when it last sent a request, by the server's clock. */
  readonly createdAt: number;
  activeAt: number;
  readonly traffic = new ClientTraffic();
  /** Messages that came up during its own command, and follow that command's reply. */
  readonly deferredPushes: ((reply: Reply) => void)[] = [];

  constructor(
    readonly engine: Engine,
    readonly id: number,
    readonly link: Link,
    /** Where its replies and messages go. It holds the protocol version. */
    readonly reply: Reply,
  ) {
    this.db = engine.keyspace.databases[0];
    this.createdAt = engine.clock.now();
    this.activeAt = this.createdAt;
  }

  /** Sends a message that answers no request. `write` may run after the current command, so it must borrow no bytes. */
  push(write: (reply: Reply) => void): void {
    if (this.engine.executor.client === this) this.deferredPushes.push(write);
    else write(this.reply);
  }

  /** Counts memory that a feature keeps for it. The feature asks the heap guard first. */
  hold(bytes: number): void {
    this.heldBytes += bytes;
  }

  release(bytes: number): void {
    this.heldBytes -= bytes;
    this.engine.heap.noteRelease(bytes);
  }

  /** Ends its wait. */
  resume(): void {
    this.wait = undefined;
    this.link.resume();
  }
}
