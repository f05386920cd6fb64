import type { Call } from './call.ts';
import type { Client } from './client.ts';
import type { Command } from './command.ts';
import type { Engine } from './engine.ts';
import { queuedBehind } from './gates.ts';

export type PauseScope = 'write' | 'all';
/** Pauses for different purposes overlap, and each ends on its own. */
export type PausePurpose = 'client' | 'failover' | 'shutdown';

interface ActivePause {
  readonly scope: PauseScope;
  readonly until: number;
  readonly cancelAlarm: () => void;
}

type Request = Pick<Call, 'command' | 'args'>;

const isFlaggedAsWrite = (command: Command): boolean => command.has('write') || command.has('may_replicate');

/** A service that holds commands back for a while. Nothing expires or is evicted meanwhile, so the data stands still. */
export class Pause {
  /** For commands whose flags do not tell whether a request writes, as a script's. Undefined leaves it to the flags. */
  judgeWrite: ((request: Request) => boolean | undefined) | undefined = undefined;
  private readonly active = new Map<PausePurpose, ActivePause>();
  /** How to run each held command, in the order in which they came. */
  private readonly held = new Map<Client, () => void>();

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.engine.hooks.stopping.add(() => {
      for (const { cancelAlarm } of this.active.values()) cancelAlarm();
    });
  }

  get scope(): PauseScope | undefined {
    if (this.active.size === 0) return undefined;
    return [...this.active.values()].some(({ scope }) => scope === 'all') ? 'all' : 'write';
  }

  /** The pause that ends last, if there is any. */
  get longest(): { readonly purpose: PausePurpose; readonly scope: PauseScope; readonly until: number } | undefined {
    return [...this.active]
      .map(([purpose, { scope, until }]) => ({ purpose, scope, until }))
      .sort((a, b) => b.until - a.until)[0];
  }

  /** A pause under way only ever gets longer or stricter. `until` is by the server's clock. */
  begin(purpose: PausePurpose, scope: PauseScope, until: number): void {
    const earlier = this.active.get(purpose);
    const end = Math.max(until, earlier?.until ?? until);
    if (end <= this.engine.clock.now()) return;
    earlier?.cancelAlarm();
    const cancelAlarm = this.engine.clock.at(end, () => this.end(purpose));
    this.active.set(purpose, { scope: earlier?.scope === 'all' ? 'all' : scope, until: end, cancelAlarm });
    this.applyToEngine();
  }

  end(purpose: PausePurpose): void {
    this.active.get(purpose)?.cancelAlarm();
    if (!this.active.delete(purpose)) return;
    this.applyToEngine();
    if (this.engine.executor.idle) return this.retryHeld();
    const stopListening = this.engine.hooks.unitEnded.add(() => {
      stopListening();
      this.retryHeld();
    });
  }

  private applyToEngine(): void {
    const paused = this.active.size > 0;
    this.engine.holdExpiry('pause', paused);
    this.engine.gates.set('pause', paused ? (call) => this.gate(call) : undefined);
  }

  private gate(call: Call): 'held' | undefined {
    const { client } = call;
    if (client.type === 'replica' || (this.scope === 'write' && !this.mayWrite(call))) return undefined;
    const retry = this.engine.executor.postpone(call, () => this.held.delete(client));
    this.held.set(client, retry);
    return 'held';
  }

  private mayWrite(call: Call): boolean {
    const writes = (request: Request): boolean => this.judgeWrite?.(request) ?? isFlaggedAsWrite(request.command);
    return queuedBehind(call)?.some(writes) ?? writes(call);
  }

  private retryHeld(): void {
    const retries = [...this.held.values()];
    this.held.clear();
    for (const retry of retries) retry();
  }
}
