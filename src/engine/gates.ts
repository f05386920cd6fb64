import { ReplyError } from '../base/errors.ts';
import type { Call } from './call.ts';
import type { Command } from './command.ts';
import type { CommandQueue } from './transaction.ts';

/**
 * A gate decides whether a request may go on. After lookup and arity, a request passes its command's own gate, if the
 * definition has one, and then those of these gates that are set, in this order. Then it is queued or run.
 */
const GATE_ORDER = [
  ...['fault', 'login', 'permissions', 'slot', 'redirect', 'memory', 'disk', 'replicas', 'read-only', 'subscriber'],
  ...['stale', 'loading', 'busy', 'pause'],
] as const;
export type GateName = (typeof GATE_ORDER)[number];

/** Throws a ReplyError to refuse the command. Returns `held` when it has taken the command over, to retry or drop it. */
export type Gate = (call: Call) => 'held' | undefined;

export const loginRequired = (): ReplyError => new ReplyError('NOAUTH Authentication required.');

/** The commands that this call would run, if it is the EXEC of a transaction. */
export const queuedBehind = ({ command, client }: Call): CommandQueue | undefined =>
  command.name === 'exec' ? client.transaction?.queued : undefined;

/**
 * Whether the call's command, or one that it would run, passes the test. A gate judges EXEC by its queued commands,
 * because the server may have changed since they passed: it may be a replica now, or out of memory.
 */
export const runsAny = (call: Call, test: (command: Command) => boolean): boolean =>
  test(call.command) || (queuedBehind(call)?.commands.some(test) ?? false);

/** A feature sets its gate only while that can stop a command, so an unused feature costs commands nothing. */
export class Gates {
  private readonly named = new Map<GateName, Gate>();
  private ordered: readonly Gate[] = [];

  /** `undefined` takes the gate away. */
  set(name: GateName, gate: Gate | undefined): void {
    if (gate) this.named.set(name, gate);
    else this.named.delete(name);
    this.ordered = GATE_ORDER.flatMap((each) => this.named.get(each) ?? []);
  }

  /** Returns false when a gate holds the command, and throws when one refuses it. */
  pass(call: Call): boolean {
    const { ordered } = this;
    call.command.gate?.(call);
    for (let i = 0; i < ordered.length; i++) if (ordered[i](call) === 'held') return false;
    return true;
  }

  isSet(name: GateName): boolean {
    return this.ordered.length > 0 && this.named.has(name);
  }

  /** Applies one gate, if it is set: for a command inside a transaction or a script. */
  check(name: GateName, call: Call): void {
    if (this.ordered.length > 0) this.named.get(name)?.(call);
  }
}
