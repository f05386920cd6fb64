import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';

/** A service that refuses writes while they could not be kept. */
export class DiskFaults {
  private readonly refusals: { rdb?: string; aof?: string } = {};

  constructor(private readonly engine: Engine) {}

  /** The error that writes get now, if any. */
  get refusal(): string | undefined {
    return this.refusals.rdb ?? this.refusals.aof;
  }

  /** `refusal` is the whole error, from `MISCONF` on. `undefined` says that the source has recovered. */
  set(source: 'rdb' | 'aof', refusal: string | undefined): void {
    this.refusals[source] = refusal;
    this.engine.gates.set('disk', this.refusal === undefined ? undefined : (call) => this.guard(call));
  }

  /** PING fails too, so that health checks notice. */
  private guard({ command, client }: Call): undefined {
    const writes =
      command.has('write') ||
      (command.name === 'exec' && client.transaction?.queued.some((queued) => queued.command.has('write')));
    if (this.refusal !== undefined && (writes || command.name === 'ping')) throw new ReplyError(this.refusal);
  }
}
