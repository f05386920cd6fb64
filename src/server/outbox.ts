import { clearImmediate, setImmediate, soon } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';

export interface Flushable {
  flush(): void;
}

/** Sends the replies of one turn of the event loop together, at its end, so that clients can share one fsync. */
export class Outbox {
  /** Set where no client has a socket. There are no system calls to save then, so replies leave in a microtask. */
  prompt = false;
  private waiting: Flushable[] = [];
  private scheduled: NodeJS.Immediate | undefined = undefined;
  private readonly flushLater = (): void => this.flush();

  constructor(private readonly engine: Engine) {}

  add(connection: Flushable): void {
    this.waiting.push(connection);
    if (!this.prompt) this.scheduled ??= setImmediate(this.flushLater);
    else if (this.waiting.length === 1) soon(this.flushLater);
  }

  /** Flushes one connection before the turn ends, unless that takes a write to disk or a script is half done. */
  hurry(connection: Flushable): void {
    const { executor, hooks } = this.engine;
    if (executor.idle && !hooks.beforeReplies.active) connection.flush();
  }

  flush(): void {
    if (this.scheduled) clearImmediate(this.scheduled);
    this.engine.hooks.beforeReplies.run();
    const { waiting } = this;
    this.waiting = [];
    this.scheduled = undefined;
    for (let i = 0; i < waiting.length; i++) waiting[i].flush();
  }
}
