/** An argument of a command. A string is sent as UTF-8. */
export type Argument = string | number | bigint | Uint8Array;

/** A reply in RESP2's shapes. An integer is a `bigint` only beyond 2^53. An `Error` stands only inside an array, as EXEC's. */
export type Reply<Text = string> = Text | string | number | bigint | null | Error | Reply<Text>[];

/** The time that a server's commands see. It runs in real time, or follows fake timers with `clock: 'timers'`. */
export interface TestClock {
  /** In Unix milliseconds. */
  now(): number;
  /** Stops the clock, at `time` if that is given. */
  freeze(time?: number | Date): void;
  /** Lets it run on from where it stands. */
  unfreeze(): void;
  /** Jumps to a time. Keys that are then due expire, and blocked clients time out, before this returns. */
  set(time: number | Date): void;
  /** Jumps forward, as `set` does. */
  advance(milliseconds: number): void;
}

/** Which commands a fault strikes. Without `command` and `key` it strikes all. */
export interface FaultTarget {
  /** Such as `GET`, `CLIENT` or `CLIENT SETNAME`, in any letter case, or a list of such names. */
  command?: string | readonly string[];
  /** A glob pattern, as for KEYS, that one of the command's keys must match. */
  key?: string;
  /** Spares the matching calls before this one, counted from 1. */
  nth?: number;
  /** How often it strikes. By default once if it has `nth`, and otherwise until it is removed. */
  times?: number;
  /** The chance, from 0 to 1, that it strikes a matching call. The same calls are struck in every run. */
  probability?: number;
  /** Picks the calls that `probability` strikes. By default it follows from the server's `seed`. */
  seed?: number;
}

/** A target and exactly one effect. */
export type Fault = FaultTarget &
  (
    | {
        /** The error to answer with, starting with its code: `READONLY no writes here`. The command does not run. */
        error: string;
      }
    | {
        /** Real milliseconds that the command, and those behind it on its connection, wait before they run. */
        delayMs: number;
      }
    | {
        /** Closes the connection without running the command or, with `after`, once it ran but before its reply. */
        drop: true | 'after';
      }
  );

/** Failures to put in the way of clients. `call` is spared. */
export interface TestFaults {
  /** Where several match a command, the oldest strikes. Returns a function that removes the fault. */
  add(fault: Fault): () => void;
  /**
   * Swallows what clients send and what is sent to them, also on new connections. Returns a function that heals it,
   * which closes the connections that have lost something.
   */
  partition(): () => void;
  /** Holds requests and replies, as a stopped process would. Returns a function that lets them go on. Nothing is lost. */
  pause(): () => void;
  /** Ends all partitions and pauses. */
  heal(): void;
  /** Closes the connection of every client, once. They may connect again. */
  dropConnections(): void;
  /** Removes all faults, and heals. The commands that a delay is holding run now. */
  clear(): void;
}

/** The latest commands that clients sent, also those that were refused or struck by a fault. `call` is left out. */
export interface ReceivedCommands {
  /** Oldest first, each as its words in UTF-8 with the name in upper case. `command` selects one, such as `SET`. */
  list(command?: string): string[][];
  /** Forgets them. */
  clear(): void;
}

/** A way to run commands without a socket. It acts as one connection that is logged in, so calls run in order. */
export interface Caller {
  /** Resolves to the reply, with strings decoded as UTF-8. An error reply rejects with a `ReplyError`. */
  call(command: string, ...args: Argument[]): Promise<Reply>;
  /** Like `call`, with bulk strings as Buffers. */
  callBuffer(command: string, ...args: Argument[]): Promise<Reply<Buffer>>;
}

export interface RestartOptions {
  /** True by default. Without its data a server comes back as after a crash: empty, or with what it had persisted. */
  keepData?: boolean;
}

/** A server inside this process. */
export interface RespiteServer extends Caller, AsyncDisposable {
  /** `redis://host:port`, with the password if `requirepass` was given. With `port: false` it is `rediss://…` or `unix://path`. */
  readonly url: string;
  readonly host: string;
  /** 0 with `port: false`. */
  readonly port: number;
  /** The TLS port, if it was asked for. */
  readonly tlsPort: number | undefined;
  /** The port of the line protocol, if it was asked for. */
  readonly linePort: number | undefined;
  /** The port of the sized protocol, if it was asked for. */
  readonly sizedPort: number | undefined;
  /** The port of the REST API and the console, if it was asked for. */
  readonly httpPort: number | undefined;
  /** With `httpPort`: what `new Redis(…)` of `@upstash/redis` takes. */
  readonly rest: { readonly url: string; readonly token: string } | undefined;
  readonly clock: TestClock;
  readonly faults: TestFaults;
  readonly commands: ReceivedCommands;
  /**
   * Removes all keys, functions, faults and recorded commands, and puts back the parameters, the counters of INFO, the
   * real time, the seed and the data of `seedFile`. Blocked commands time out. Clients stay connected.
   */
  reset(): Promise<void>;
  /** All keys and functions, as the bytes of an RDB file. */
  snapshot(): Promise<Buffer>;
  /** Replaces all keys and functions with those of an RDB file. If it rejects, nothing has changed. */
  restore(snapshot: Uint8Array): Promise<void>;
  /** Closes all connections and starts again on the same ports, also after `stop`. Clock, faults and record go on. */
  restart(options?: RestartOptions): Promise<void>;
  /** Closes all connections and ports without saving. Stopping twice does no harm. */
  stop(): Promise<void>;
}
