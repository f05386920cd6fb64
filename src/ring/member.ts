import { type Backend, RefusedError } from './backend.ts';
import type { Link } from './link.ts';
import type { MissedKeys } from './missed-keys.ts';

export type NodeStatus = 'up' | 'down';

/** A node of a ring: whether it answers, and which of its values are out of date. */
export class Member {
  status: NodeStatus = 'up';
  lastFailure: unknown = undefined;
  /** The ring has let go of it, although an unfinished move may still name it. */
  gone = false;
  private ping: Promise<void> | undefined = undefined;

  constructor(
    public name: string,
    readonly link: Link,
    readonly missed: MissedKeys,
    private readonly onStatusChange: () => void,
  ) {}

  isCurrentFor(key: string): boolean {
    return !this.missed.has(key);
  }

  /** Fails at once while the node is down. Any failure but a refusal marks it down. */
  async ask<Result>(request: (backend: Backend) => Promise<Result>): Promise<Result> {
    if (this.status === 'down') throw this.lastFailure;
    try {
      return await this.link.send(request);
    } catch (error) {
      this.lastFailure = error;
      if (!(error instanceof RefusedError)) this.setStatus('down');
      throw error;
    }
  }

  /** Its keys, a batch at a time. */
  async *batches(): AsyncGenerator<string[]> {
    let cursor = '0';
    do {
      const batch = await this.ask((backend) => backend.scan(cursor));
      yield batch.keys;
      cursor = batch.cursor;
    } while (cursor !== '0');
  }

  /** One ping is under way at most, so a stalled node gathers no queue of them. */
  heartbeat(): Promise<void> {
    this.ping ??= this.link
      .send((backend) => backend.ping())
      .then(
        () => this.endPing('up'),
        (failure: unknown) => {
          this.lastFailure = failure;
          this.endPing('down');
        },
      );
    return this.ping;
  }

  /** Closes its connection for good. */
  release(): void {
    this.gone = true;
    this.status = 'down';
    this.lastFailure = new Error('the node has left the ring');
    this.link.drop(this.lastFailure);
  }

  private endPing(status: NodeStatus): void {
    this.ping = undefined;
    this.setStatus(status);
  }

  private setStatus(status: NodeStatus): void {
    if (status === this.status || this.gone) return;
    this.status = status;
    this.onStatusChange();
  }
}
