import { monotonicMs } from '../../base/timers.ts';
import type { HeapGuard } from '../../engine/heap-guard.ts';

/** The time and memory that a pipeline may take. */
export class Budget {
  timedOut = false;
  private endsAt = Infinity;

  constructor(
    private readonly heap: HeapGuard,
    /** 0 stands for no limit. */
    private readonly timeoutMs: number,
  ) {}

  /** Each page of a cursor has the whole time. */
  restart(): void {
    if (this.timeoutMs > 0) this.endsAt = monotonicMs() + this.timeoutMs;
  }

  hasTime(): boolean {
    this.timedOut ||= monotonicMs() >= this.endsAt;
    return !this.timedOut;
  }

  /** Throws unless the JavaScript heap has room. Give the size of the Map that the bytes go into, if they do. */
  keep(bytes: number, mapSize = 0): void {
    this.heap.ensureRoomToKeep(bytes, mapSize);
  }
}
