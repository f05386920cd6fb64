import { messageOf, RespiteError } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import { RdbInput, type Reading } from '../rdb/input.ts';
import { FunctionRegistry, type LoadPolicy } from '../scripting/function-registry.ts';
import type { Keyspace } from '../store/keyspace.ts';
import { Loading } from './loading.ts';
import { nextTurn, sleep } from './pauses.ts';
import { RdbFileReader } from './rdb/file-reader.ts';

/** How long a load works before it lets clients be answered, and how much it takes between looks at the time. */
const SLICE_MS = 5;
const PIECE_BYTES = 64 * 1024;
const SLOWED_PIECE_BYTES = 1024;

/** A data file that cannot be loaded. */
export class DataFileError extends RespiteError {
  override name = 'DataFileError';

  constructor(
    readonly file: string,
    readonly offset: number,
    readonly reason: string,
  ) {
    super(`Cannot load ${file}: at offset ${offset}, ${reason}`);
  }
}

export interface LoadOptions {
  /** What errors call the source: a path, or `the primary's snapshot`. */
  readonly name: string;
  /**
   * Keeps keys whose TTL has passed. A replica needs that, because it waits for its primary's DEL. So does the base of
   * an AOF, because the commands after it saw those keys.
   */
  readonly keepsExpired?: boolean;
  /** Cancels the load, which then rejects with the signal's reason. A source that waits must be ended as well. */
  readonly signal?: AbortSignal;
  /** What happens to the libraries of functions that the server has. By default they are deleted. */
  readonly libraryPolicy?: LoadPolicy;
  /** Called once all is read, before the data replaces the server's. If it throws, the server keeps what it had. */
  beforeAdopting?(loaded: Keyspace): void;
}

export interface LoadResult {
  /** The file's aux fields, as latin1 strings. */
  readonly aux: ReadonlyMap<string, string>;
  readonly keys: number;
  readonly expiredKeys: number;
  /** The length of the RDB. */
  readonly bytes: number;
  /** What the last chunk held after the RDB's end, in bytes of its own. */
  readonly rest: Buffer;
}

/** A service with the figures of the latest load. */
export class LastLoad {
  keys = 0;
  expiredKeys = 0;
}

/**
 * Replaces the server's keys and functions with those of an RDB, once all of it has been read. Until then, and if it
 * fails with a DataFileError, the server keeps what it had. It reports its progress to `Loading`, which the caller
 * begins and ends. A chunk is borrowed until the next is asked for, and none is asked for after the RDB's end. The
 * source is then closed as `for await` does; to keep a socket open, pass `socket.iterator({ destroyOnReturn: false })`.
 */
export async function loadRdb(
  engine: Engine,
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  options: LoadOptions,
): Promise<LoadResult> {
  const { signal } = options;
  const load = new Load(engine, options);
  const loading = engine.service(Loading);
  let pauseAt = monotonicMs() + SLICE_MS;
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; ) {
      signal?.throwIfAborted();
      const delayMs = engine.config.values['key-load-delay'] / 1000;
      const piece = chunk.subarray(at, at + (delayMs > 0 ? SLOWED_PIECE_BYTES : PIECE_BYTES));
      const keysBefore = load.keys;
      const whole = load.take(piece);
      at += piece.length;
      loading.advance(whole ? piece.length - load.unreadBytes : piece.length);
      if (delayMs > 0) await sleep(delayMs * (load.keys - keysBefore), signal);
      if (whole) {
        // A script that has paused must not find other data when it goes on.
        while (!engine.executor.idle && !signal?.aborted) await sleep(1, signal);
        signal?.throwIfAborted();
        return load.adopt(chunk.subarray(at));
      }
      if (monotonicMs() < pauseAt) continue;
      await nextTurn();
      pauseAt = monotonicMs() + SLICE_MS;
    }
  }
  throw load.truncation();
}

/** Like `loadRdb`, but it finishes before it returns. */
export function loadRdbSync(engine: Engine, source: Iterable<Buffer>, options: LoadOptions): LoadResult {
  const load = new Load(engine, options);
  for (const chunk of source) if (load.take(chunk)) return load.adopt(Buffer.alloc(0));
  throw load.truncation();
}

class Load {
  private readonly input = new RdbInput();
  private readonly keyspace: Keyspace;
  private readonly reader: RdbFileReader;
  private readonly reading: Reading<void>;

  constructor(
    private readonly engine: Engine,
    private readonly options: LoadOptions,
  ) {
    this.keyspace = engine.keyspace.createSibling();
    this.keyspace.state.now = engine.clock.now();
    // The keys' use counts are loaded into the policy's eviction order, so that has to exist first.
    this.keyspace.setLimits(engine.keyspace.state.limits.settings);
    this.reader = new RdbFileReader(this.input, this.keyspace, {
      types: engine.types,
      modules: engine.modules,
      keepsExpired: options.keepsExpired ?? false,
      verifiesChecksum: engine.config.values.rdbchecksum,
    });
    this.reading = this.reader.read();
  }

  get keys(): number {
    return this.keyspace.keys;
  }

  get unreadBytes(): number {
    return this.input.available;
  }

  /** Returns whether the RDB is now whole. */
  take(bytes: Buffer): boolean {
    return this.naming(() => {
      this.engine.heap.ensureRoomToContinue();
      return this.input.feed(bytes) && this.reading.next().done === true;
    });
  }

  adopt(unread: Buffer): LoadResult {
    const { engine, input, keys } = this;
    const { aux, expiredKeys, libraries } = this.reader;
    this.options.beforeAdopting?.(this.keyspace);
    try {
      engine.service(FunctionRegistry).load(libraries, this.options.libraryPolicy ?? 'flush');
    } catch (error) {
      const reason = `a library of functions does not load: ${messageOf(error)}`;
      throw new DataFileError(this.options.name, this.reader.librariesOffset, reason);
    }
    engine.keyspace.adopt(this.keyspace);
    for (const restore of this.reader.moduleRestores) restore();
    Object.assign(engine.service(LastLoad), { keys, expiredKeys });
    engine.hooks.dataLoaded.run();
    return { aux, keys, expiredKeys, bytes: input.offset, rest: Buffer.concat([input.rest(), unread]) };
  }

  truncation(): DataFileError {
    return new DataFileError(this.options.name, this.input.offset + this.input.available, 'it ends too early');
  }

  private naming<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new DataFileError(this.options.name, this.input.markOffset, messageOf(error));
    }
  }
}
