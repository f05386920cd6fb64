import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { runsAny } from '../engine/gates.ts';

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
    this.engine.gates.set('disk', this.refusal === undefined ? undefined : (call) => this.gate(call));
  }

  /** PING fails too, so that health checks notice. */
  private gate(call: Call): undefined {
    const refused = call.command.name === 'ping' || runsAny(call, (command) => command.has('write'));
    if (this.refusal !== undefined && refused) throw new ReplyError(this.refusal);
  }
}
