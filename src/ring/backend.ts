import type { Cache } from '../cache/cache.ts';

export interface Stored {
  readonly bytes: Buffer;
  /** Infinity without a deadline. */
  readonly ttlMs: number;
}

/** The node answered, and said no: it is out of memory, say. Any other failure means that it cannot be reached. */
export class RefusedError extends Error {}

/** One connection to a node. Its requests take effect in the order in which they are made. */
export interface Backend {
  /** It has closed, and cannot be used again. */
  readonly broken: boolean;
  /** Comes before any other request. Resolves to the node's name for this connection, if it has one. */
  open(): Promise<string | undefined>;
  /** Once this resolves, the node carries out nothing more from that other connection. */
  endSession(session: string): Promise<void>;
  get(key: string): Promise<Buffer | undefined>;
  getWithTtl(key: string): Promise<Stored | undefined>;
  set(key: string, value: Stored): Promise<void>;
  delete(key: string): Promise<boolean>;
  /** Some of its keys, and the next cursor. A scan starts and ends at `0`. */
  scan(cursor: string): Promise<{ cursor: string; keys: string[] }>;
  size(): Promise<number>;
  ping(): Promise<void>;
  close(): void;
}

export class CacheBackend implements Backend {
  readonly broken = false;

  constructor(private readonly cache: Cache<Buffer>) {}

  async open(): Promise<undefined> {}

  async endSession(): Promise<void> {}

  async get(key: string): Promise<Buffer | undefined> {
    return this.cache.get(key);
  }

  async getWithTtl(key: string): Promise<Stored | undefined> {
    const ttlMs = this.cache.ttlMs(key);
    const bytes = this.cache.get(key);
    return bytes && ttlMs ? { bytes, ttlMs } : undefined;
  }

  async set(key: string, { bytes, ttlMs }: Stored): Promise<void> {
    try {
      this.cache.set(key, bytes, ttlMs === Infinity ? undefined : { ttlMs });
    } catch (cause) {
      throw new RefusedError((cause as Error).message, { cause });
    }
  }

  async delete(key: string): Promise<boolean> {
    return this.cache.delete(key);
  }

  async scan(): Promise<{ cursor: string; keys: string[] }> {
    return { cursor: '0', keys: this.cache.keys() };
  }

  async size(): Promise<number> {
    return this.cache.size;
  }

  async ping(): Promise<void> {}

  close(): void {}
}
