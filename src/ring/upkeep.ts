import { Turns } from '../base/turns.ts';
import type { Layout } from './layout.ts';
import type { Roster } from './roster.ts';

/** Work that cannot be finished is tried again after 1, 2, 4 … heartbeats, because each try may search every node. */
const MAX_HEARTBEATS_BETWEEN_TRIES = 64;

/** Decides when keys are moved and repaired. That work and changes of membership happen one at a time. */
export class Upkeep {
  private readonly turns = new Turns();
  private tryQueued = false;
  private pause = 1;
  private heartbeatsToWait = 0;
  private waiters: ((done: boolean) => void)[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly roster: Roster,
  ) {}

  private get done(): boolean {
    return this.layout.unfinishedMoves === 0 && !this.roster.membersAndLeavers.some(({ missed }) => missed.any);
  }

  exclusively<Result>(task: () => Promise<Result>): Promise<Result> {
    return this.turns.take('', task);
  }

  /** The caller must be inside `exclusively`. */
  async tidy(): Promise<void> {
    await this.layout.tidy(this.roster.membersAndLeavers);
    if (this.layout.unfinishedMoves === 0) this.roster.releaseLeavers();
  }

  /** Something has changed, so the next try may get further than the last. */
  hurry(): void {
    this.pause = 1;
    this.heartbeatsToWait = 0;
  }

  onHeartbeat(): void {
    if (this.done) {
      this.hurry();
      this.wakeWaiters();
    } else if (!this.tryQueued && --this.heartbeatsToWait <= 0) {
      this.tryQueued = true;
      this.heartbeatsToWait = this.pause;
      this.pause = Math.min(this.pause * 2, MAX_HEARTBEATS_BETWEEN_TRIES);
      void this.exclusively(() => this.tidy()).finally(() => {
        this.tryQueued = false;
      });
    }
  }

  /** Resolves to true once nothing is left to move or repair, or to false if the ring closes first. */
  async untilDone(): Promise<boolean> {
    await this.turns.drained();
    return this.done || new Promise((resolve) => this.waiters.push(resolve));
  }

  /** Resolves once the work under way is over. Nobody waits for the rest. */
  async finish(): Promise<void> {
    await this.turns.drained();
    this.wakeWaiters();
  }

  private wakeWaiters(): void {
    for (const wake of this.waiters) wake(this.done);
    this.waiters = [];
  }
}
