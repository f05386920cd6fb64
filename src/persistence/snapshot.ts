import { monotonicMs, soon } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import { FrozenKeys, type KeyVisitor } from '../store/frozen-keys.ts';
import { nextTurn, sleep } from './pauses.ts';
import { type FileOptions, RdbFileWriter } from './rdb/file-writer.ts';

// A snapshot must show the data of one instant, and clients must be served while it is written. Redis forks, and lets
// the operating system copy each page that changes. Node cannot fork, so we do the same by key: a walk writes the keys
// in short slices of time, and a key that is about to change before the walk has reached it is written first, out of
// turn (see `FrozenKeys`). That works because an RDB file may list its keys in any order.
//
// The output goes through a queue to a sink, which is a file or a replica. The walk waits for a slow sink, but a
// command cannot, so keys that are written out of turn may make the queue grow. One value is always written in one
// piece, so a very large one keeps clients waiting.

/** The longest that the walk keeps clients waiting. Only a single large value can take longer. */
const SLICE_MS = 0.25;
const IDS_BETWEEN_CLOCK_READINGS = 32;
/** The walk waits while this much is queued for the sink. */
const MAX_QUEUED_BYTES = 1024 * 1024;

export interface SnapshotSink {
  /** The chunk is the sink's to keep. The next call comes only once a returned promise has resolved. */
  write(chunk: Buffer): Promise<void> | void;
}

export interface SnapshotOptions extends FileOptions {
  /** Leaves out the keys. */
  readonly functionsOnly?: boolean;
  /** Cancels the snapshot, which then rejects with the signal's reason, even while the sink is stuck. */
  readonly signal?: AbortSignal;
  onProgress?(keysWritten: number, keysInAll: number): void;
}

/**
 * Streams the RDB of the instant of this call while clients go on writing. Call it between commands, or from one that
 * is changing nothing. A key that is about to change is queued at once, however slow the sink is; as no key is written
 * twice, the queue never outgrows the snapshot.
 */
export async function takeSnapshot(engine: Engine, sink: SnapshotSink, options: SnapshotOptions = {}): Promise<void> {
  const { signal, onProgress } = options;
  const queue = new SinkQueue(sink, signal);
  const writer = new RdbFileWriter(engine, (bytes) => queue.push(Buffer.from(bytes)), options);
  // A failure must cost the snapshot, not the command that made it write a key early.
  const visit: KeyVisitor = (db, entry) => {
    try {
      writer.key(db, entry);
    } catch (error) {
      queue.fail(error);
    }
  };
  const keys = options.functionsOnly ? undefined : new FrozenKeys(engine.keyspace, visit);
  keys?.follow();
  queue.open();
  const delayMs = engine.config.values['rdb-key-save-delay'] / 1000;
  try {
    await nextTurn();
    while (keys && !keys.done) {
      await queue.shrinkTo(MAX_QUEUED_BYTES);
      const visitedBefore = keys.visited;
      if (delayMs > 0) keys.advance(Math.ceil(1 / delayMs));
      else advanceOneSlice(keys);
      onProgress?.(keys.visited, keys.total);
      await (delayMs > 0 && keys.visited > visitedBefore ? sleep(delayMs, signal) : nextTurn());
    }
    writer.end();
    await queue.shrinkTo(0);
  } finally {
    keys?.release();
    queue.close();
  }
}

/** Writes a whole RDB before it returns. Each chunk is borrowed for the call of `write`. */
export function takeSnapshotSync(engine: Engine, write: (chunk: Buffer) => void, options: FileOptions = {}): void {
  const writer = new RdbFileWriter(engine, write, options);
  const keys = new FrozenKeys(engine.keyspace, (db, entry) => writer.key(db, entry));
  keys.advance(Infinity);
  writer.end();
}

function advanceOneSlice(keys: FrozenKeys): void {
  const stopAt = monotonicMs() + SLICE_MS;
  do keys.advance(IDS_BETWEEN_CLOCK_READINGS);
  while (!keys.done && monotonicMs() < stopAt);
}

/** Hands chunks to a sink in order, one write at a time. */
class SinkQueue {
  private readonly chunks: Buffer[] = [];
  /** Includes the write in progress. */
  private bytes = 0;
  private pumping = false;
  private failure: { readonly error: unknown } | undefined = undefined;
  private wake: (() => void) | undefined = undefined;
  private readonly onAbort = (): void => this.fail(this.signal?.reason);

  constructor(
    private readonly sink: SnapshotSink,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.throwIfAborted();
  }

  open(): void {
    this.signal?.addEventListener('abort', this.onAbort);
  }

  push(chunk: Buffer): void {
    if (this.failure) return;
    this.chunks.push(chunk);
    this.bytes += chunk.length;
    if (this.pumping) return;
    this.pumping = true;
    // Not at once: this may be the middle of a command.
    soon(() => this.pump().catch((error) => this.fail(error)));
  }

  /** Waits until at most that much is left to write. Rejects once the snapshot has failed. */
  async shrinkTo(bytes: number): Promise<void> {
    while (!this.failure && this.bytes > bytes) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure.error;
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.chunks.length = 0;
    this.wake?.();
  }

  close(): void {
    this.chunks.length = 0;
    this.signal?.removeEventListener('abort', this.onAbort);
  }

  private async pump(): Promise<void> {
    while (this.chunks.length > 0) {
      const batch = this.takeBatch();
      await this.sink.write(batch);
      this.bytes -= batch.length;
      this.wake?.();
    }
    this.pumping = false;
  }

  /** A busy event loop completes one write a turn, so that write takes all that is ready, within reason. */
  private takeBatch(): Buffer {
    const { chunks } = this;
    let count = 1;
    for (let bytes = chunks[0].length; count < chunks.length; count++) {
      bytes += chunks[count].length;
      if (bytes > MAX_QUEUED_BYTES) break;
    }
    const batch = chunks.splice(0, count);
    return count === 1 ? batch[0] : Buffer.concat(batch);
  }
}
