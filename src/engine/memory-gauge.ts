import { bufferedBytesOf } from './client-description.ts';
import type { Engine } from './engine.ts';

export interface MemoryReading {
  /** What counts toward `maxmemory`: keys, values and their indexes. */
  readonly used: number;
  readonly peak: number;
  /** When the peak was first seen, in Unix milliseconds. */
  readonly peakAt: number;
  /** The part of `used` that is the keys' and values' own bytes. */
  readonly dataset: number;
  /** `used`, and the freed blocks in the store's pages that wait to be reused. */
  readonly active: number;
  /** `active`, and the empty pages that the store keeps. */
  readonly held: number;
  /** The whole process, with Node and whatever else runs in it. */
  readonly resident: number;
  readonly clientBuffers: number;
  readonly replicaBuffers: number;
}

export const percentOf = (part: number, whole: number): number => (whole === 0 ? 0 : (part * 100) / whole);

/** How far `whole` goes beyond `part`, as fragmentation is reported. Nothing is fragmented when there is no data. */
export const excessOf = (whole: number, part: number): { ratio: number; bytes: number } => ({
  ratio: part === 0 ? 1 : whole / part,
  bytes: whole - part,
});

/** As Redis writes sizes for people: `766.67K`. */
export function humanBytes(bytes: number): string {
  const units = 'KMGTP';
  const power = Math.floor(Math.log2(bytes) / 10);
  return power >= 1 && power <= units.length
    ? `${(bytes / 1024 ** power).toFixed(2)}${units[power - 1]}`
    : `${BigInt(bytes)}B`;
}

/** The service behind INFO memory and MEMORY STATS. The peak is sampled at each tick, reading and flush. */
export class MemoryGauge {
  private peak = 0;
  private peakAt = 0;

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { engine } = this;
    engine.hooks.tick.add(() => this.sample());
    engine.keyspace.events.flushing.add(() => this.sample());
  }

  read(): MemoryReading {
    const { keyspace, clients } = this.engine;
    this.sample();
    let clientBuffers = 0;
    let replicaBuffers = 0;
    for (const client of clients.values()) {
      if (client.type === 'replica') replicaBuffers += bufferedBytesOf(client);
      else clientBuffers += bufferedBytesOf(client);
    }
    const { usedBytes: used, payloadBytes: dataset } = keyspace;
    const { holeBytes, spareBytes } = keyspace.state.storage.records.arena;
    const active = used + holeBytes;
    const resident = process.memoryUsage.rss();
    return {
      used,
      peak: this.peak,
      peakAt: this.peakAt,
      dataset,
      active,
      held: active + spareBytes,
      resident,
      clientBuffers,
      replicaBuffers,
    };
  }

  private sample(): void {
    const { usedBytes, state } = this.engine.keyspace;
    if (usedBytes <= this.peak) return;
    this.peak = usedBytes;
    this.peakAt = state.now;
  }
}
