import { Hook } from '../base/hook.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { AofProgress } from '../persistence/aof/progress.ts';
import { AofWriters } from '../persistence/aof/writers.ts';
import { Feed } from './feed.ts';
import { History } from './history.ts';

/** A service that tells WAITAOF, here or on the primary, how much is on this server's disk. */
export class Durability {
  /** More has become durable, or the append-only file was turned on or off. */
  readonly changed = new Hook<[]>();
  private readonly history: History;
  private readonly progress: AofProgress;
  private offset = -1;
  /** An offset of the stream that is durable once the file is, up to that position. */
  private awaited: { readonly position: number; readonly offset: number } | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.history = engine.service(History);
    this.progress = engine.service(AofProgress);
  }

  install(): void {
    this.progress.advanced.add(() => this.changed.run());
    this.engine.config.onChange(['appendonly'], () => this.changed.run());
  }

  get enabled(): boolean {
    return this.engine.config.values.appendonly;
  }

  /** The file's position after the latest write. */
  get position(): number {
    return this.progress.committed;
  }

  holds(position: number): boolean {
    return this.progress.usable && this.progress.synced >= position;
  }

  /** As in Redis, the first rewrite keeps only those clients waiting whose writes a log or a replica was to get. */
  excuses(client: Client): boolean {
    const { engine } = this;
    if (!this.progress.writesFirstBase) return false;
    return !engine.service(AofWriters).has(client) && engine.service(Feed).offsetOf(client) === 0;
  }

  /** Undefined without an append-only file. */
  durableOffset(): number | undefined {
    if (!this.enabled) return undefined;
    const latest = { position: this.position, offset: this.history.offset };
    for (const point of [this.awaited, latest]) {
      if (!point || !this.holds(point.position)) continue;
      this.offset = point.offset;
      this.awaited = undefined;
    }
    if (this.offset < latest.offset) this.awaited ??= latest;
    return this.offset;
  }

  /** After a full sync, offsets count in another stream. */
  forgetOffsets(): void {
    this.offset = -1;
    this.awaited = undefined;
  }
}
