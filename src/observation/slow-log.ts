import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { shownWords, type WordLimits } from './shown-words.ts';

const LIMITS: WordLimits = { words: 32, bytesAWord: 128, bytes: Infinity };
const LARGEST_ENTRY_BYTES = 8 * 1024;
const ALWAYS_KEPT = 128;

type SlowLogEntry = readonly [
  id: number,
  unixSeconds: number,
  microseconds: number,
  words: readonly string[],
  address: string,
  clientName: string,
];

/** The latest commands that took `slowlog-log-slower-than` or longer. */
export class SlowLog {
  /** By id. The ids have no gaps. */
  private readonly entries = new Map<number, SlowLogEntry>();
  private nextId = 0;

  constructor(private readonly engine: Engine) {}

  get thresholdMicroseconds(): number {
    const threshold = Number(this.engine.config.values['slowlog-log-slower-than']);
    return threshold < 0 ? Infinity : threshold;
  }

  get length(): number {
    return this.entries.size;
  }

  record(call: Call, microseconds: number): void {
    if (microseconds < this.thresholdMicroseconds || call.command.has('skip_slowlog')) return;
    const { executor, keyspace, config, heap } = this.engine;
    // A script's commands count as its caller's.
    const { link, name } = executor.client ?? call.client;
    const id = this.nextId++;
    const second = Math.floor(keyspace.state.now / 1000);
    this.entries.set(id, [id, second, Math.floor(microseconds), shownWords(call, LIMITS), link.address, name]);
    // While the heap is full, a long log grows no further.
    const grows = this.length <= ALWAYS_KEPT || heap.hasRoomToKeep(LARGEST_ENTRY_BYTES, this.length);
    const most = Math.min(Number(config.values['slowlog-max-len']), grows ? Infinity : this.length - 1);
    while (this.length > most) this.entries.delete(this.nextId - this.length);
  }

  /** Newest first. */
  latest(count: number): SlowLogEntry[] {
    const length = Math.min(count, this.length);
    return Array.from({ length }, (_, age) => this.entries.get(this.nextId - 1 - age) as SlowLogEntry);
  }

  clear(): void {
    this.entries.clear();
  }
}
