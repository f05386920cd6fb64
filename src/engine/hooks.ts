import type { ReplyError } from '../base/errors.ts';
import { Hook } from '../base/hook.ts';
import type { Call } from './call.ts';
import type { Client } from './client.ts';

/** What features know about a client, for CLIENT LIST. */
export interface ClientDescription {
  /** Letters such as `P` and `t`. */
  readonly flags: Set<string>;
  /** Such as `sub`, `watch`, `user` and `redir`. */
  readonly fields: Record<string, string | number>;
}

/** Where features attach to the life of commands, clients and the server. */
export class EngineHooks {
  /** Around every handler, also inside transactions and scripts. A blocked command passes again each time it is retried. */
  readonly beforeCommand = new Hook<[call: Call]>();
  readonly afterCommand = new Hook<[call: Call, microseconds: number, error: ReplyError | undefined]>();
  /** A request was answered with an error before it could run. */
  readonly commandRefused = new Hook<[client: Client]>();
  /** A handler took `executor.slowMicroseconds` or longer. */
  readonly slowCommand = new Hook<[call: Call, microseconds: number]>();
  /** A client's command, transaction or script is over and answered; or, without a client, a round of upkeep is. */
  readonly unitEnded = new Hook<[client: Client | undefined]>();
  /** By EXEC, DISCARD, RESET or a refusal of EXEC. */
  readonly transactionEnded = new Hook<[client: Client]>();

  readonly clientOpened = new Hook<[client: Client]>();
  /** RESET. */
  readonly clientReset = new Hook<[client: Client]>();
  readonly clientClosed = new Hook<[client: Client]>();
  readonly describeClient = new Hook<[client: Client, description: ClientDescription]>();

  /** `hz` times a second, between units. */
  readonly tick = new Hook<[]>();
  /** Something other than a command took this long, such as `expire-cycle`. */
  readonly latency = new Hook<[event: string, milliseconds: number]>();
  readonly statsReset = new Hook<[]>();
  /** Replies are about to be sent: the last moment to make the writes that they acknowledge durable. */
  readonly beforeReplies = new Hook<[]>();

  /**
   * An RDB has replaced all keys: at the start, from a primary, by DEBUG RELOAD or by a restore. The store reports that
   * as a flush, and none of the new keys one by one. The commands of an append-only file follow as ordinary changes.
   */
  readonly dataLoaded = new Hook<[]>();

  /** The server listens. It is ready once the promises given to `waitFor` resolve, and stops if one rejects. */
  readonly starting = new Hook<[waitFor: (work: Promise<void>) => void]>();
  /** A shutdown was asked for. `save` is SHUTDOWN's SAVE or NOSAVE. A listener that throws calls it off. */
  readonly shuttingDown = new Hook<[request: ShutdownRequest]>();
  /** Release every timer, file and socket. */
  readonly stopping = new Hook<[waitFor: (work: Promise<void>) => void]>();
}

export interface ShutdownRequest {
  readonly save?: boolean;
  /** Stop even if saving fails. */
  readonly force?: boolean;
}
