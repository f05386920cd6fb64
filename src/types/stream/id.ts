import { toUInt64, UINT64_MAX, type UInt64 } from '../../base/int64.ts';

const step = (value: UInt64, by: 1 | -1): UInt64 =>
  typeof value === 'number' && value < Number.MAX_SAFE_INTEGER ? value + by : toUInt64(BigInt(value) + BigInt(by));

/** The id of a stream's entry: milliseconds, and a sequence number within them. */
export class StreamId {
  static readonly MIN = new StreamId(0, 0);
  static readonly MAX = new StreamId(UINT64_MAX, UINT64_MAX);
  /** The size of the form that `write` gives. */
  static readonly BYTES = 16;

  constructor(
    readonly ms: UInt64,
    readonly seq: UInt64,
  ) {}

  static read(view: DataView, at: number): StreamId {
    return new StreamId(toUInt64(view.getBigUint64(at)), toUInt64(view.getBigUint64(at + 8)));
  }

  get isZero(): boolean {
    return this.ms === 0 && this.seq === 0;
  }

  /** Big-endian, as in an RDB file. */
  write(view: DataView, at: number): void {
    view.setBigUint64(at, BigInt(this.ms));
    view.setBigUint64(at + 8, BigInt(this.seq));
  }

  isBefore(other: StreamId): boolean {
    return this.ms < other.ms || (this.ms === other.ms && this.seq < other.seq);
  }

  equals(other: StreamId): boolean {
    return this.ms === other.ms && this.seq === other.seq;
  }

  /** Undefined after the greatest id. */
  next(): StreamId | undefined {
    if (typeof this.seq === 'number' || this.seq !== UINT64_MAX) return new StreamId(this.ms, step(this.seq, 1));
    return this.ms === UINT64_MAX ? undefined : new StreamId(step(this.ms, 1), 0);
  }

  /** Undefined before 0-0. */
  previous(): StreamId | undefined {
    if (this.seq !== 0) return new StreamId(this.ms, step(this.seq, -1));
    return this.ms === 0 ? undefined : new StreamId(step(this.ms, -1), UINT64_MAX);
  }

  toString(): string {
    return `${this.ms}-${this.seq}`;
  }
}

/** Both ends are included. */
export interface IdRange {
  readonly start: StreamId;
  readonly end: StreamId;
}

export const ALL_IDS: IdRange = { start: StreamId.MIN, end: StreamId.MAX };
const NO_IDS: IdRange = { start: StreamId.MAX, end: StreamId.MIN };

export function idsAfter(id: StreamId): IdRange {
  const start = id.next();
  return start ? { start, end: StreamId.MAX } : NO_IDS;
}
