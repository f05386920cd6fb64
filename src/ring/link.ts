import { type Backend, RefusedError } from './backend.ts';
import { Watchdog } from './watchdog.ts';
import type { World } from './world.ts';

// A connection that fails or goes silent is replaced. Requests that were sent on it may still be on their way, and one
// of them could undo a newer write. So the next connection first has the node end the old one, and only then is used.

interface Connection {
  readonly backend: Backend;
  /** Settles once the connection may be used. Undefined from then on. */
  opening: Promise<void> | undefined;
  /** What the node calls this connection, once it has been used. */
  session: string | undefined;
}

/** The way to one node, over one connection at a time. */
export class Link {
  private connection: Connection | undefined = undefined;
  /** The session that was given up with requests unanswered, until the node has ended it. */
  straggler: string | undefined = undefined;
  /** Rejects each request that has no answer yet. */
  private readonly waiting = new Set<(failure: unknown) => void>();
  private readonly watchdog: Watchdog;

  constructor(
    private readonly connect: () => Backend,
    world: World,
    timeoutMs: number,
  ) {
    const giveUp = (): void => this.drop(new Error(`silent for ${timeoutMs} ms`));
    this.watchdog = new Watchdog(world, timeoutMs, () => this.waiting.size > 0, giveUp);
  }

  /** Connects if need be. Any failure but a refusal drops the connection. */
  send<Result>(request: (backend: Backend) => Promise<Result>): Promise<Result> {
    if (this.connection?.backend.broken) this.drop(new Error('the connection is closed'));
    this.connection ??= this.open();
    const { connection } = this;
    const { backend, opening } = connection;
    return new Promise((resolve, reject) => {
      if (this.waiting.size === 0) this.watchdog.restart();
      this.waiting.add(reject);
      const answered = (): void => {
        if (this.waiting.delete(reject)) this.watchdog.restart();
      };
      (opening ? opening.then(() => request(backend)) : request(backend)).then(
        (result) => {
          answered();
          resolve(result);
        },
        (failure: unknown) => {
          if (failure instanceof RefusedError && !connection.opening) answered();
          else if (this.connection === connection) this.drop(failure);
          reject(failure);
        },
      );
    });
  }

  /** Closes the connection and fails the requests that wait on it. A later request makes a new connection. */
  drop(failure: unknown): void {
    const { connection, waiting } = this;
    this.connection = undefined;
    this.watchdog.stop();
    if (waiting.size > 0) this.straggler ??= connection?.session;
    connection?.backend.close();
    for (const reject of waiting) reject(failure);
    waiting.clear();
  }

  private open(): Connection {
    const connection: Connection = { backend: this.connect(), opening: undefined, session: undefined };
    connection.opening = this.prepare(connection);
    return connection;
  }

  private async prepare(connection: Connection): Promise<void> {
    const session = await connection.backend.open();
    this.noteProgress(connection);
    if (this.straggler !== undefined) {
      await connection.backend.endSession(this.straggler);
      this.noteProgress(connection);
      this.straggler = undefined;
    }
    connection.session = session;
    connection.opening = undefined;
  }

  private noteProgress(connection: Connection): void {
    if (this.connection !== connection) throw new Error('the connection was given up');
    this.watchdog.restart();
  }
}
