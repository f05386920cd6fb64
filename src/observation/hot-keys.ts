import { monotonicMs } from '../base/timers.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { type CommandCost, meterCommands } from './command-meter.ts';
import { HeaviestKeys } from './heaviest-keys.ts';

/** What HOTKEYS START asks for. */
export interface HotKeySettings {
  readonly cpu: boolean;
  readonly net: boolean;
  /** How many keys each ranking shows. */
  readonly count: number;
  readonly durationMs: number;
  /** One command in this many is ranked. */
  readonly sampleRatio: number;
  /** The slots to look at, in ascending order, if not all. */
  readonly slots?: { readonly numbers: readonly number[]; hold(key: Slice): boolean };
}

class Totals {
  microseconds = 0;
  bytes = 0;

  add({ microseconds, inputBytes, outputBytes }: CommandCost): void {
    this.microseconds += microseconds;
    this.bytes += inputBytes + outputBytes;
  }
}

/** One run from HOTKEYS START to its end, and its results. */
export class HotKeySession {
  readonly byCpu = new HeaviestKeys();
  readonly byNet = new HeaviestKeys();
  /** Of all commands with keys, of those in the selected slots, and of those that were also sampled. */
  readonly totals = { all: new Totals(), selected: new Totals(), sampled: new Totals() };
  readonly startedAt: number;
  /** The time that the ranking itself has taken. */
  overheadMs = 0;
  private readonly cpuAtStart = process.cpuUsage();
  private final: { readonly durationMs: number; readonly cpu: NodeJS.CpuUsage } | undefined = undefined;
  private stops: readonly (() => void)[] = [];

  constructor(
    private readonly engine: Engine,
    readonly settings: HotKeySettings,
  ) {
    this.startedAt = engine.keyspace.state.now;
  }

  install(): void {
    const { engine } = this;
    this.stops = [meterCommands(engine, (cost) => this.record(cost)), engine.hooks.tick.add(() => this.stopIfDue())];
  }

  get active(): boolean {
    return this.final === undefined;
  }

  /** By the server's clock. */
  get durationMs(): number {
    const elapsed = Math.max(0, this.engine.keyspace.state.now - this.startedAt);
    return this.final?.durationMs ?? Math.min(elapsed, this.settings.durationMs);
  }

  /** Of the whole process, in microseconds. */
  get cpu(): NodeJS.CpuUsage {
    return this.final?.cpu ?? process.cpuUsage(this.cpuAtStart);
  }

  stop(): void {
    this.final = { durationMs: this.durationMs, cpu: this.cpu };
    for (const stop of this.stops) stop();
  }

  stopIfDue(): void {
    if (this.active && this.durationMs >= this.settings.durationMs) this.stop();
  }

  private record(cost: CommandCost): void {
    const { slots, sampleRatio } = this.settings;
    this.stopIfDue();
    if (!this.active || cost.keys.length === 0) return;
    this.totals.all.add(cost);
    if (slots && !slots.hold(cost.keys[0])) return;
    this.totals.selected.add(cost);
    if (sampleRatio > 1 && this.engine.random.below(sampleRatio) !== 0) return;
    this.totals.sampled.add(cost);
    this.rank(cost);
  }

  /** A command's keys share its cost equally. */
  private rank({ keys, microseconds, inputBytes, outputBytes }: CommandCost): void {
    const began = monotonicMs();
    for (const key of keys) {
      if (this.settings.cpu) this.byCpu.add(key, microseconds / keys.length);
      if (this.settings.net) this.byNet.add(key, Math.floor((inputBytes + outputBytes) / keys.length));
    }
    this.overheadMs += monotonicMs() - began;
  }
}

/** The service behind HOTKEYS. It listens to nothing unless a session is active. */
export class HotKeys {
  private latest: HotKeySession | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  /** The running or last session, unless it was reset. */
  get session(): HotKeySession | undefined {
    this.latest?.stopIfDue();
    return this.latest;
  }

  start(settings: HotKeySettings): void {
    this.latest = new HotKeySession(this.engine, settings);
    this.latest.install();
  }

  reset(): void {
    this.latest = undefined;
  }

  infoFields(): InfoFields {
    const { session } = this;
    if (!session) return {};
    return {
      'hotkeys-tracking-active': Number(session.active),
      'hotkeys-cmd-cpu-time': Math.floor(session.overheadMs),
    };
  }
}
