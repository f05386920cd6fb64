import { RespiteError } from '../base/errors.ts';
import { matchesGlob } from '../base/glob.ts';
import { Hook } from '../base/hook.ts';
import type { Call } from '../engine/call.ts';

export const MOST_FAULTS = 1000;
/** Node fires a longer timeout at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

export type FaultEffect =
  | { readonly kind: 'error'; readonly message: string }
  | { readonly kind: 'delay'; readonly milliseconds: number }
  | { readonly kind: 'drop'; readonly afterRunning: boolean };

/** Its strings are latin1. */
export interface FaultRule {
  /** `GET`, `CLIENT` or `CLIENT ID`, in any letter case. */
  readonly command: string | undefined;
  readonly keyPattern: string | undefined;
  readonly times: number;
  readonly effect: FaultEffect;
}

/** As the command table spells it. */
export const fullNameOf = (command: string): string => command.toLowerCase().replace(' ', '|');

function matches({ command: name, keyPattern }: FaultRule, { command, args }: Call): boolean {
  if (name !== undefined && ![command.name, command.parent?.name].some((own) => own?.toLowerCase() === name))
    return false;
  if (keyPattern === undefined) return true;
  const keys = command.keysOf(args) ?? [];
  return keys.some(({ index }) => keyPattern === '*' || matchesGlob(keyPattern, args.at(index).toString()));
}

/** The faults in force, on one server or on all nodes of a cluster. */
export class Faults {
  /** The first was added, or the last has gone. */
  readonly switched = new Hook<[]>();
  /** How often each still strikes, oldest first. */
  private readonly remaining = new Map<FaultRule, number>();

  get size(): number {
    return this.remaining.size;
  }

  /** Returns a function that removes it. */
  add(given: FaultRule): () => void {
    if (this.size >= MOST_FAULTS) throw new RespiteError(`at most ${MOST_FAULTS} faults can be in force`);
    const rule = { ...given, command: given.command && fullNameOf(given.command) };
    this.remaining.set(rule, rule.times);
    if (this.size === 1) this.switched.run();
    return () => this.remove(rule);
  }

  clear(): void {
    this.remaining.clear();
    this.switched.run();
  }

  /** Uses up one strike of the oldest fault that matches. */
  strike(call: Call): FaultEffect | undefined {
    for (const [rule, times] of this.remaining) {
      if (!matches(rule, call)) continue;
      if (times > 1) this.remaining.set(rule, times - 1);
      else this.remove(rule);
      return rule.effect;
    }
    return undefined;
  }

  private remove(rule: FaultRule): void {
    if (this.remaining.delete(rule) && this.size === 0) this.switched.run();
  }
}
