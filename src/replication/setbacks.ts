const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 60_000;

/**
 * Counts the failures after which a replica needs another full sync. Each of those costs the primary a snapshot, and the
 * cause usually lasts, so the pause before the next attempt doubles.
 */
export class Setbacks {
  inARow = 0;

  /** Returns how long to pause. */
  add(): number {
    return Math.min(FIRST_PAUSE_MS * 2 ** this.inARow++, LONGEST_PAUSE_MS);
  }

  /** A sync that succeeds proves little, as the next command may fail again. Only a link that lasts ends the row. */
  noteUptime(upMs: number): void {
    if (upMs >= LONGEST_PAUSE_MS) this.inARow = 0;
  }
}
