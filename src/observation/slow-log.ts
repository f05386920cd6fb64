import type { Call } from '../engine/call.ts';
import type { Command, CommandStats } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { SlowTotals } from '../engine/stats.ts';
import { shownWords, type WordLimits } from './shown-words.ts';

/** An entry stays within these, however high `slowlog-entry-max-argc` and `slowlog-entry-max-string-len` are. */
const MOST_WORDS = 1024;
const MOST_BYTES = 64 * 1024;
/** What a word takes on the heap beside its bytes. */
const WORD_OVERHEAD = 64;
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
  /** CONFIG RESETSTAT gives each command new statistics, and these totals go with the old ones. */
  readonly totalsByCommand = new WeakMap<CommandStats, SlowTotals>();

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
    const shown = shownWords(call, this.wordLimits);
    const entryBytes = shown.reduce((sum, { length }) => sum + length + WORD_OVERHEAD, 0);
    this.addToTotals(call.command, microseconds / 1000);
    // A script's commands count as its caller's.
    const { link, name } = executor.client ?? call.client;
    const id = this.nextId++;
    const second = Math.floor(keyspace.state.now / 1000);
    this.entries.set(id, [id, second, Math.floor(microseconds), shown, link.address, name]);
    // While the heap is full, a long log grows no further.
    const grows = this.length <= ALWAYS_KEPT || heap.hasRoomToKeep(entryBytes, this.length);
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

  private get wordLimits(): WordLimits {
    const { values } = this.engine.config;
    const words = Math.min(values['slowlog-entry-max-argc'], MOST_WORDS);
    return { words, bytesAWord: Number(values['slowlog-entry-max-string-len']), bytes: MOST_BYTES };
  }

  private addToTotals({ stats }: Command, milliseconds: number): void {
    const own = this.totalsByCommand.get(stats) ?? new SlowTotals();
    this.totalsByCommand.set(stats, own);
    own.add(milliseconds);
    this.engine.stats.slow.add(milliseconds);
  }
}
