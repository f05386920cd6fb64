import { monotonicMs } from '../../base/timers.ts';
import type { HeapGuard } from '../../engine/heap-guard.ts';
import { HEAP_BYTES } from '../../engine/heap-sizes.ts';

/** The guard is asked once for so many bytes. Less is always granted, so that small reads work on a full heap. */
const BYTES_PER_CHECK = 512 * 1024;
/** A page of so few rows never times out, so a busy machine cannot cut the result of a small test short. */
const UNTIMED_ROWS = 100;

/** The time and memory that a pipeline may take. */
export class Budget {
  timedOut = false;
  private endsAt = Infinity;
  private rows = 0;
  private taken = 0;
  private checked = 0;

  constructor(
    private readonly heap: HeapGuard,
    /** 0 stands for no limit. */
    private readonly timeoutMs: number,
  ) {}

  /** Each page of a cursor has the whole time. */
  restart(): void {
    this.rows = 0;
    if (this.timeoutMs > 0) this.endsAt = monotonicMs() + this.timeoutMs;
  }

  /** Ask it before each row. */
  hasTime(): boolean {
    this.timedOut ||= ++this.rows > UNTIMED_ROWS && monotonicMs() >= this.endsAt;
    return !this.timedOut;
  }

  /** Throws unless the JavaScript heap has room. Give the size of the Map that the bytes go into, if they do. */
  keep(bytes: number, mapSize = 0): void {
    this.taken += bytes;
    if (this.taken - this.checked < BYTES_PER_CHECK) return;
    this.heap.ensureRoomFor(this.taken - this.checked + mapSize * HEAP_BYTES.mapGrowth);
    this.checked = this.taken;
  }

  /** Says that all of it is garbage now, so that the next command is not refused on the guard's old reading. */
  release(): void {
    this.heap.noteRelease(this.taken);
  }
}
