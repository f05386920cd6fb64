import { matchesGlob } from '../base/glob.ts';
import { Random } from '../base/random.ts';
import type { Call } from '../engine/call.ts';

export type FaultEffect =
  | { readonly kind: 'error'; readonly message: string }
  | { readonly kind: 'delay'; readonly milliseconds: number }
  | { readonly kind: 'drop'; readonly afterRunning: boolean };

/** Which calls a fault strikes, and how. Its strings are latin1. */
export interface FaultRule {
  readonly effect: FaultEffect;
  /** Such as `GET`, `CLIENT` or `CLIENT ID`, in any letter case. */
  readonly commands?: readonly string[];
  readonly keyPattern?: string;
  /** The id of the one node of a cluster that it applies to. */
  readonly node?: string;
  /** The first matching call that it may strike, counted from 1. */
  readonly nth?: number;
  /** By default it strikes once if it has `nth`, and otherwise until it is removed. */
  readonly times?: number;
  readonly probability?: number;
  readonly seed?: number;
}

/** As the command table spells it. */
export const fullNameOf = (command: string): string => command.toLowerCase().replace(' ', '|');

/** A rule in force, with what it has counted so far. */
export class ActiveRule {
  strikesLeft: number;
  private callsSeen = 0;
  private readonly names: ReadonlySet<string | undefined> | undefined;
  /** Its own, so that neither other faults nor commands such as SPOP shift its draws. */
  private readonly random: Random;

  constructor(
    readonly rule: FaultRule,
    defaultSeed: number,
  ) {
    this.strikesLeft = rule.times ?? (rule.nth === undefined ? Infinity : 1);
    this.names = rule.commands && new Set(rule.commands.map(fullNameOf));
    this.random = new Random(rule.seed ?? defaultSeed);
  }

  /** Counts the call if it matches, and returns whether the fault is due to strike it. */
  isDueAt(call: Call, node: string | undefined): boolean {
    const { nth = 1, probability = 1 } = this.rule;
    return this.matches(call, node) && ++this.callsSeen >= nth && this.random.fraction() < probability;
  }

  private matches({ command, args }: Call, node: string | undefined): boolean {
    const { names, rule } = this;
    const { keyPattern } = rule;
    if (rule.node !== undefined && rule.node !== node) return false;
    if (names && !names.has(command.name.toLowerCase()) && !names.has(command.parent?.name.toLowerCase())) return false;
    if (keyPattern === undefined) return true;
    const keys = command.keysOf(args) ?? [];
    return keys.some(({ index }) => keyPattern === '*' || matchesGlob(keyPattern, args.at(index).toString()));
  }
}
