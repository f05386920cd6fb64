import { stackOf } from '../base/errors.ts';
import type { Logger } from '../base/logger.ts';
import type { Random } from '../base/random.ts';
import { clearImmediate, clearInterval, monotonicMs, setImmediate, setInterval } from '../base/timers.ts';
import { ExpirySampler } from '../store/expiry-sampler.ts';
import type { Keyspace } from '../store/keyspace.ts';
import type { Config } from './config/config.ts';
import type { Executor } from './executor.ts';
import type { EngineHooks } from './hooks.ts';
import type { Stats } from './stats.ts';

/** The longest that upkeep keeps clients waiting. With more to do, it goes on once they have been served. */
const SLICE_MS = 1;
/** In `sampled` mode, the slices of one tick take at most this share of the time until the next. */
const SAMPLING_SHARE_OF_TICK = 0.25;

/** What upkeep needs of the engine. */
interface Parts {
  readonly config: Config;
  readonly logger: Logger;
  readonly keyspace: Keyspace;
  readonly executor: Executor;
  readonly hooks: EngineHooks;
  readonly stats: Stats;
}

/** The work between commands, `hz` times a second: active expiry, compaction, and whatever listens to `tick`. */
export class Upkeep {
  /** False after DEBUG SET-ACTIVE-EXPIRE 0: a key then expires only when a command comes across it. */
  expiresActively = true;
  readonly sampler: ExpirySampler;
  private slicesThisTick = 0;
  private interval: NodeJS.Timeout | undefined = undefined;
  private continuation: NodeJS.Immediate | undefined = undefined;

  constructor(
    private readonly engine: Parts,
    random: Random,
  ) {
    this.sampler = new ExpirySampler(random.fork());
  }

  /** Starts the timer, or restarts it so that a new `hz` applies. */
  start(): void {
    this.stop();
    this.interval = setInterval(() => this.tick(), 1000 / this.engine.config.values.hz).unref();
  }

  stop(): void {
    clearInterval(this.interval);
    clearImmediate(this.continuation);
    this.interval = undefined;
    this.continuation = undefined;
  }

  get running(): boolean {
    return this.interval !== undefined;
  }

  /** Reclaims all that has expired, however long it takes. */
  expireAll(): void {
    this.work(Infinity, undefined);
  }

  private tick(): void {
    if (!this.engine.executor.idle) return;
    this.slicesThisTick = 0;
    if (!this.continuation) this.slice();
    try {
      this.engine.hooks.tick.run();
    } catch (error) {
      this.logFault(error);
    }
  }

  private slice(): void {
    const { config, executor } = this.engine;
    const sampler = config.values['active-expire-mode'] === 'sampled' ? this.sampler : undefined;
    const budgetMs = sampler ? (1000 / config.values.hz) * SAMPLING_SHARE_OF_TICK : Infinity;
    const finished = !executor.idle || this.work(SLICE_MS, sampler) || ++this.slicesThisTick * SLICE_MS >= budgetMs;
    this.continuation = finished ? undefined : setImmediate(() => this.slice());
  }

  /** Returns whether the work is finished. A fault counts as that: it is logged, and the next tick starts afresh. */
  private work(budgetMs: number, sampler: ExpirySampler | undefined): boolean {
    try {
      return this.expireAndCompact(budgetMs, sampler);
    } catch (error) {
      this.logFault(error);
      return true;
    }
  }

  private logFault(thrown: unknown): void {
    this.engine.logger.warning(`Internal error between commands: ${stackOf(thrown)}`);
  }

  private expireAndCompact(budgetMs: number, sampler: ExpirySampler | undefined): boolean {
    const { executor, keyspace, hooks, stats } = this.engine;
    executor.readClock();
    const startedAt = monotonicMs();
    executor.beginUnit(undefined);
    let expired: boolean;
    try {
      expired = !this.expiresActively || keyspace.expire(startedAt + budgetMs, sampler);
    } finally {
      executor.endUnit();
    }
    hooks.latency.run('expire-cycle', monotonicMs() - startedAt);
    if (!expired) stats.expiryBudgetsSpent++;
    return expired && (!executor.idle || keyspace.compact(startedAt + budgetMs));
  }
}
