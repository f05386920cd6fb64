import { Redis } from 'ioredis';
import { ConfigurationError } from '../base/errors.ts';
import { type Backend, RefusedError, type Stored } from './backend.ts';

const KEYS_A_SCAN = 500;

/** What a server or a proxy answers when it lacks a command, or forbids it to this user. */
const UNAVAILABLE = /^(NOPERM|ERR)/;

/** One connection to a node behind a `redis://` URL. */
export class RedisBackend implements Backend {
  private readonly redis: Redis;
  private lastFailure: Error | undefined = undefined;
  private failedSelect: Error | undefined = undefined;

  constructor(
    url: string,
    private readonly prefix: string,
  ) {
    // The link decides when to give up and when to reconnect. A request that ioredis sent again could undo a newer one.
    this.redis = new Redis(url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      retryStrategy: null,
      connectTimeout: 0,
      disconnectTimeout: 0,
    });
    this.redis.on('error', (error: Error & { command?: { name: string } }) => {
      // ioredis reports a failed SELECT only as an event, and carries on in database 0.
      if (error.command?.name === 'select') this.failedSelect = error;
      this.lastFailure ??= error;
    });
  }

  get broken(): boolean {
    return this.redis.status === 'end';
  }

  async open(): Promise<string | undefined> {
    await this.redis.connect().catch((error: unknown) => {
      throw this.lastFailure ?? error;
    });
    const cause = this.failedSelect;
    if (cause) {
      const { host, port, db } = this.redis.options;
      throw new ConfigurationError(`cannot use database ${db} of ${host}:${port}: ${cause.message}`, { cause });
    }
    // The address is part of the session because a server that restarts gives the same ids to other clients.
    return /\bid=\d+ addr=\S+/.exec(String(await this.clientCommand('INFO')))?.[0];
  }

  async endSession(session: string): Promise<void> {
    const [id, address] = session.split(' ').map((field) => field.slice(field.indexOf('=') + 1));
    await this.clientCommand('KILL', 'ID', id, 'ADDR', address);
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
    try {
      return await send();
    } catch (cause) {
      if (cause instanceof Error && cause.name === 'ReplyError') throw new RefusedError(cause.message, { cause });
      throw this.lastFailure ?? cause;
    }
  }

  /** A node that does not offer `CLIENT` still serves, with the weaker guarantee that the manual states. */
  private async clientCommand(...words: string[]): Promise<unknown> {
    try {
      return await this.request(() => this.redis.call('CLIENT', ...words));
    } catch (error) {
      if (error instanceof RefusedError && UNAVAILABLE.test(error.message)) return undefined;
      throw error;
    }
  }
}
