/** This many readings within one millisecond make a burst. */
const BURST_READINGS = 256;
/** How many questions one reading answers during a burst. */
const REUSES = 32;
/** A deadline closer than this to the last reading always gets a new one. */
const MARGIN_MS = 1000;

/**
 * Tells whether a deadline has passed. Reading the clock costs more than the rest of a lookup, so a tight synchronous
 * loop reuses a reading for distant deadlines. That is wrong only if such a loop stalls for over a second between calls.
 */
export class BurstClock {
  private last = 0;
  private sameReadings = 0;
  private inBurst = false;
  private reusesLeft = 0;

  /** A clock that `canJump`, such as a test's, is read every time. */
  constructor(
    private readonly read: () => number,
    private readonly canJump: boolean,
  ) {}

  now(): number {
    const time = this.read();
    this.sameReadings = time === this.last ? this.sameReadings + 1 : 0;
    if (this.sameReadings === BURST_READINGS && !this.inBurst && !this.canJump) this.beginBurst();
    this.reusesLeft = this.inBurst && Math.abs(time - this.last) <= 1 ? REUSES : 0;
    this.last = time;
    return time;
  }

  /** True only if `deadline` is known to lie ahead without reading the clock. */
  isFarAhead(deadline: number): boolean {
    if (this.reusesLeft === 0 || deadline < this.last + MARGIN_MS) return false;
    this.reusesLeft--;
    return true;
  }

  /** A burst ends with the synchronous code that began it. */
  private beginBurst(): void {
    this.inBurst = true;
    void Promise.resolve().then(() => {
      this.inBurst = false;
      this.reusesLeft = 0;
      this.sameReadings = 0;
    });
  }
}
