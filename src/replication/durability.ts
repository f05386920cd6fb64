import { Hook } from '../base/hook.ts';
import type { Engine } from '../engine/engine.ts';
import { History } from './history.ts';

/** What replication needs to know of the append-only file. Positions only ever grow. */
export interface DurableLog {
  readonly enabled: boolean;
  /** The position after the latest logged write. */
  readonly written: number;
  /** The position up to which the disk holds it. */
  readonly durable: number;
  /** A full sync has replaced all data. Nothing counts as durable until the log has been rewritten. */
  restart(): void;
}

/** A service that tells WAITAOF, here or on the primary, how much of the stream is on this server's disk. */
export class Durability {
  log: DurableLog | undefined = undefined;
  /** For the log to run when more has become durable, or it was turned on or off. */
  readonly changed = new Hook<[]>();
  private readonly history: History;
  private offset = -1;
  /** An offset that is durable once the log is, up to that position. */
  private awaited: { readonly position: number; readonly offset: number } | undefined = undefined;

  constructor(engine: Engine) {
    this.history = engine.service(History);
  }

  get enabled(): boolean {
    return this.log?.enabled ?? false;
  }

  holds(position: number): boolean {
    return this.log?.enabled === true && this.log.durable >= position;
  }

  /** Undefined without a log. */
  durableOffset(): number | undefined {
    if (!this.log?.enabled) return undefined;
    const latest = { position: this.log.written, offset: this.history.offset };
    for (const point of [this.awaited, latest]) {
      if (!point || !this.holds(point.position)) continue;
      this.offset = point.offset;
      this.awaited = undefined;
    }
    if (this.offset < latest.offset) this.awaited ??= latest;
    return this.offset;
  }

  dataReplaced(): void {
    this.offset = -1;
    this.awaited = undefined;
    this.log?.restart();
  }
}
