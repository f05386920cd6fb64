import { clearTimeout, setTimeout } from '../base/timers.ts';
import { type Backend, RefusedError } from './backend.ts';

/** A node that misses more writes than this is emptied when it is back. */
export const MAX_MISSED_KEYS = 100_000;

export type NodeStatus = 'up' | 'down';

/** A node of a ring: whether it answers, and which of its values are out of date. */
export class Member {
  status: NodeStatus = 'up';
  /** The keys whose latest write it did not take. */
  readonly missed = new Set<string>();
  /** Any of its values may be out of date. Each new doubt raises the number; 0 means none. */
  doubts = 0;
  lastFailure: unknown = undefined;
  private pinging = false;

  constructor(
    readonly name: string,
    readonly backend: Backend,
    private readonly timeoutMs: number,
    private readonly onStatusChange: () => void,
  ) {}

  isCurrentFor(key: string): boolean {
    return this.doubts === 0 && !this.missed.has(key);
  }

  miss(key: string): void {
    if (this.missed.add(key).size > MAX_MISSED_KEYS) this.distrust();
  }

  distrust(): void {
    this.missed.clear();
    this.doubts++;
  }

  /** Fails at once while the node is down. No answer in time marks it down. */
  async ask<Result>(request: (backend: Backend) => Promise<Result>): Promise<Result> {
    if (this.status === 'down') throw this.lastFailure;
    try {
      return await this.inTime(request(this.backend));
    } catch (error) {
      if (!(error instanceof RefusedError)) this.markDown(error);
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
  async heartbeat(): Promise<void> {
    if (this.pinging) return;
    this.pinging = true;
    const ping = this.backend.ping().finally(() => {
      this.pinging = false;
    });
    try {
      await this.inTime(ping);
      this.setStatus('up');
    } catch (error) {
      this.markDown(error);
    }
  }

  private inTime<Result>(answer: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`${this.name} did not answer in ${this.timeoutMs} ms`)),
        this.timeoutMs,
      );
      answer.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  private markDown(failure: unknown): void {
    this.lastFailure = failure;
    this.setStatus('down');
  }

  private setStatus(status: NodeStatus): void {
    if (status === this.status) return;
    this.status = status;
    this.onStatusChange();
  }
}
