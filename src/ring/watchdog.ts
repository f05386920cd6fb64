import type { World } from './world.ts';

// A plain timer would blame a node for our own delays: after a busy loop it fires before the waiting answers are read,
// and in a burst it runs while the request stands in our own queue. So the watchdog measures the silence since the
// node's last answer, and counts it in short ticks, between which the event loop reads the sockets.

const TICKS_A_TIMEOUT = 10;
/** Timers are this imprecise even in an idle process. */
const JITTER_MS = 10;
/** A late tick counts for a little, so that a process which is always busy still finds a dead node in the end. */
const WORTH_OF_A_LATE_TICK = 0.1;

/** Calls `onSilence` when answers are due and none has come for `timeoutMs` in which we were listening. */
export class Watchdog {
  private readonly tickMs: number;
  private silentMs = 0;
  private cancelTick: (() => void) | undefined = undefined;

  constructor(
    private readonly world: World,
    private readonly timeoutMs: number,
    private readonly answersAreDue: () => boolean,
    private readonly onSilence: () => void,
  ) {
    this.tickMs = Math.ceil(timeoutMs / TICKS_A_TIMEOUT);
  }

  /** The silence starts now. */
  restart(): void {
    // Part of a tick that is under way has passed already, so that tick must not count.
    this.silentMs = this.cancelTick ? -this.tickMs : 0;
    if (!this.cancelTick) this.scheduleTick();
  }

  stop(): void {
    this.cancelTick?.();
    this.cancelTick = undefined;
  }

  private scheduleTick(): void {
    const dueAt = this.world.now() + this.tickMs;
    this.cancelTick = this.world.after(this.tickMs, () => this.tick(dueAt), false);
  }

  private tick(dueAt: number): void {
    this.cancelTick = undefined;
    if (!this.answersAreDue()) return;
    const late = this.world.now() - dueAt > Math.max(this.tickMs, JITTER_MS);
    this.silentMs += late ? this.tickMs * WORTH_OF_A_LATE_TICK : this.tickMs;
    if (this.silentMs >= this.timeoutMs) this.onSilence();
    else this.scheduleTick();
  }
}
