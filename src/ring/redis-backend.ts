import { Redis } from 'ioredis';
import { type Backend, RefusedError, type Stored } from './backend.ts';

const KEYS_A_SCAN = 500;

/** A node behind a `redis://` URL. One connection carries all requests, so a late one never overtakes its successor. */
export class RedisBackend implements Backend {
  private readonly redis: Redis;
  private readonly firstAttempt: Promise<unknown>;
  private lastFailure: Error | undefined = undefined;

  constructor(
    url: string,
    private readonly prefix: string,
    reconnectMs: number,
  ) {
    // A request that ioredis kept and sent later could undo a newer write.
    this.redis = new Redis(url, {
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      retryStrategy: () => reconnectMs,
    });
    this.redis.on('error', (error: Error) => {
      this.lastFailure = error;
    });
    this.firstAttempt = new Promise((resolve) => this.redis.once('ready', resolve).once('close', resolve));
  }

  async get(key: string): Promise<Buffer | undefined> {
    return (await this.request(() => this.redis.getBuffer(this.prefix + key))) ?? undefined;
  }

  async getWithTtl(key: string): Promise<Stored | undefined> {
    const name = this.prefix + key;
    const [bytes, ttlMs] = await this.request(() => Promise.all([this.redis.getBuffer(name), this.redis.pttl(name)]));
    if (ttlMs === -1 && bytes) return { bytes, ttlMs: Infinity };
    return bytes && ttlMs > 0 ? { bytes, ttlMs } : undefined;
  }

  async set(key: string, { bytes, ttlMs }: Stored): Promise<void> {
    const name = this.prefix + key;
    await this.request(() =>
      ttlMs === Infinity ? this.redis.set(name, bytes) : this.redis.set(name, bytes, 'PX', Math.ceil(ttlMs)),
    );
  }

  async delete(key: string): Promise<boolean> {
    return (await this.request(() => this.redis.del(this.prefix + key))) > 0;
  }

  async scan(from: string): Promise<{ cursor: string; keys: string[] }> {
    const pattern = `${this.prefix.replace(/[\\*?[\]]/g, '\\$&')}*`;
    const [cursor, names] = await this.request(() =>
      this.redis.scan(from, 'MATCH', pattern, 'COUNT', KEYS_A_SCAN, 'TYPE', 'string'),
    );
    return { cursor, keys: names.map((name) => name.slice(this.prefix.length)) };
  }

  size(): Promise<number> {
    return this.request(() => this.redis.dbsize());
  }

  async ping(): Promise<void> {
    await this.request(() => this.redis.ping());
  }

  close(): void {
    this.redis.disconnect();
  }

  private async request<Result>(send: () => Promise<Result>): Promise<Result> {
    await this.firstAttempt;
    if (this.redis.status !== 'ready') throw this.lastFailure ?? new Error('the connection is closed');
    try {
      return await send();
    } catch (cause) {
      throw cause instanceof Error && cause.name === 'ReplyError' ? new RefusedError(cause.message, { cause }) : cause;
    }
  }
}
