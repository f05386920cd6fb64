import { RespiteError } from '../base/errors.ts';
import { Hook } from '../base/hook.ts';
import { Random } from '../base/random.ts';
import { clearTimeout, setTimeout } from '../base/timers.ts';
import type { Call } from '../engine/call.ts';
import { ActiveRule, type FaultEffect, type FaultRule } from './rule.ts';

export const MOST_FAULTS = 1000;
/** Node fires a longer timeout at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** A time in which clients get no answer. What they send is lost in a partition, and waits in a pause. */
export type OutageKind = 'partition' | 'pause';

interface Outage {
  readonly kind: OutageKind;
  readonly node: string | undefined;
  readonly timeout: NodeJS.Timeout | undefined;
}

/** Where a method or a hook takes a `node`, that is the id of one node of a cluster. Undefined stands for all. */
export const covers = (scope: string | undefined, node: string | undefined): boolean =>
  scope === undefined || scope === node;

/** The faults in force, on one server or on the nodes of a cluster. */
export class Faults {
  /** A fault was added or has gone. */
  readonly changed = new Hook<[]>();
  /** Delays that have begun are to end now. */
  readonly cleared = new Hook<[node: string | undefined]>();
  /** All faults are about to go, and nothing that they hold may come back later. */
  readonly resetting = new Hook<[]>();
  /** Clients are to lose their connections. */
  readonly dropping = new Hook<[node: string | undefined]>();
  /** Oldest first. */
  private readonly rules = new Set<ActiveRule>();
  private readonly outages = new Set<Outage>();
  /** Gives a seed to each rule that brings none. */
  private readonly seeds: Random;

  constructor(private readonly seed = 0) {
    this.seeds = new Random(seed);
  }

  get size(): number {
    return this.rules.size + this.outages.size;
  }

  get inForce(): { rules: ActiveRule[]; outages: Outage[] } {
    return { rules: [...this.rules], outages: [...this.outages] };
  }

  /** Returns a function that removes it. */
  add(rule: FaultRule): () => void {
    this.ensureRoom();
    const active = new ActiveRule(rule, rule.probability === undefined ? 0 : this.seeds.int32());
    this.rules.add(active);
    this.changed.run();
    return () => this.remove(active);
  }

  /** Returns a function that ends it. It also ends after `milliseconds` of real time, if that is given. */
  beginOutage(kind: OutageKind, node: string | undefined, milliseconds?: number): () => void {
    this.ensureRoom();
    const end = (): void => this.endOutages((each) => each === outage);
    const timeout = milliseconds === undefined ? undefined : setTimeout(end, milliseconds).unref();
    const outage: Outage = { kind, node, timeout };
    this.outages.add(outage);
    this.changed.run();
    return end;
  }

  /** What a node is under. A partition hides a pause. */
  outageOf(node: string | undefined): OutageKind | undefined {
    const kinds = [...this.outages].filter((outage) => covers(outage.node, node)).map(({ kind }) => kind);
    return kinds.includes('partition') ? 'partition' : kinds[0];
  }

  heal(node?: string): void {
    this.endOutages((outage) => covers(node, outage.node));
  }

  clear(node?: string): void {
    for (const active of this.rules) if (covers(node, active.rule.node)) this.rules.delete(active);
    this.heal(node);
    this.cleared.run(node);
  }

  reset(): void {
    this.resetting.run();
    this.clear();
    this.seeds.reseed(this.seed);
  }

  /** Every matching fault counts the call. The oldest that is due uses up one strike. */
  strike(call: Call, node: string | undefined): FaultEffect | undefined {
    let oldest: ActiveRule | undefined;
    for (const active of this.rules) if (active.isDueAt(call, node)) oldest ??= active;
    if (oldest && --oldest.strikesLeft === 0) this.remove(oldest);
    return oldest?.rule.effect;
  }

  private ensureRoom(): void {
    if (this.size >= MOST_FAULTS) throw new RespiteError(`at most ${MOST_FAULTS} faults can be in force`);
  }

  private remove(active: ActiveRule): void {
    if (this.rules.delete(active)) this.changed.run();
  }

  private endOutages(isOver: (outage: Outage) => boolean): void {
    for (const outage of [...this.outages].filter(isOver)) {
      clearTimeout(outage.timeout);
      this.outages.delete(outage);
    }
    this.changed.run();
  }
}
