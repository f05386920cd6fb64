import type { Call } from '../engine/call.ts';
import type { ParameterName } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { shownWords, type WordLimits } from './shown-words.ts';

/** An entry stays within these, however high `slowlog-entry-max-argc` and `slowlog-entry-max-string-len` are. */
const MOST_WORDS = 1024;
const MOST_BYTES = 64 * 1024;
/** What a word takes on the heap beside its bytes. */
const WORD_OVERHEAD = 64;
const ALWAYS_KEPT = 128;

type LogEntry = readonly [
  id: number,
  unixSeconds: number,
  /** Microseconds or bytes. */
  measure: number,
  words: readonly string[],
  address: string,
  clientName: string,
];

/** The latest commands whose duration or size reached a threshold. */
export class CommandLog {
  /** By id. The ids have no gaps. */
  private readonly entries = new Map<number, LogEntry>();
  private nextId = 0;

  constructor(
    protected readonly engine: Engine,
    private readonly thresholdParameter: ParameterName,
    private readonly lengthParameter: ParameterName,
  ) {}

  get threshold(): number {
    const threshold = Number(this.engine.config.values[this.thresholdParameter]);
    return threshold < 0 ? Infinity : threshold;
  }

  get length(): number {
    return this.entries.size;
  }

  /** Returns whether the command got an entry. */
  record(call: Call, measure: number): boolean {
    if (measure < this.threshold || call.command.has('skip_slowlog')) return false;
    const { executor, keyspace, config, heap } = this.engine;
    const shown = shownWords(call, this.wordLimits);
    const entryBytes = shown.reduce((sum, { length }) => sum + length + WORD_OVERHEAD, 0);
    // A script's commands count as its caller's.
    const { link, name } = executor.client ?? call.client;
    const id = this.nextId++;
    const second = Math.floor(keyspace.state.now / 1000);
    this.entries.set(id, [id, second, Math.floor(measure), shown, link.address, name]);
    // While the heap is full, a long log grows no further.
    const grows = this.length <= ALWAYS_KEPT || heap.hasRoomToKeep(entryBytes, this.length);
    const most = Math.min(Number(config.values[this.lengthParameter]), grows ? Infinity : this.length - 1);
    while (this.length > most) this.entries.delete(this.nextId - this.length);
    return true;
  }

  /** Newest first. */
  latest(count: number): LogEntry[] {
    const length = Math.min(count, this.length);
    return Array.from({ length }, (_, age) => this.entries.get(this.nextId - 1 - age) as LogEntry);
  }

  clear(): void {
    this.entries.clear();
  }

  private get wordLimits(): WordLimits {
    const { values } = this.engine.config;
    const words = Math.min(values['slowlog-entry-max-argc'], MOST_WORDS);
    return { words, bytesAWord: Number(values['slowlog-entry-max-string-len']), bytes: MOST_BYTES };
  }
}
