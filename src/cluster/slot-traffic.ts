import type { Engine } from '../engine/engine.ts';
import { type CommandCost, meterCommands } from '../observation/command-meter.ts';
import { slotOf } from './slots.ts';

export interface Traffic {
  microseconds: number;
  inputBytes: number;
  outputBytes: number;
}

const noTraffic = (): Traffic => ({ microseconds: 0, inputBytes: 0, outputBytes: 0 });

/** What a node's commands have cost, by slot. It listens only while `cluster-slot-stats-enabled` asks for a cost. */
export class SlotTraffic {
  private readonly bySlot = new Map<number, Traffic>();
  private stop: (() => void) | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { config, hooks } = this.engine;
    this.followConfig();
    config.onChange(['cluster-slot-stats-enabled'], () => this.followConfig());
    hooks.statsReset.add(() => this.bySlot.clear());
  }

  of(slot: number): Readonly<Traffic> {
    return this.bySlot.get(slot) ?? noTraffic();
  }

  /** A slot that has moved away starts from zero if it comes back. */
  keepOnly(isServed: (slot: number) => boolean): void {
    for (const slot of this.bySlot.keys()) if (!isServed(slot)) this.bySlot.delete(slot);
  }

  private followConfig(): void {
    const kinds = this.engine.config.values['cluster-slot-stats-enabled'];
    const [cpu, net] = [kinds.includes('cpu'), kinds.includes('net')];
    this.stop?.();
    this.stop = cpu || net ? meterCommands(this.engine, (cost) => this.record(cost, cpu, net)) : undefined;
  }

  private record({ keys, microseconds, inputBytes, outputBytes }: CommandCost, cpu: boolean, net: boolean): void {
    if (keys.length === 0) return;
    const slot = slotOf(keys[0]);
    const traffic = this.bySlot.get(slot) ?? noTraffic();
    this.bySlot.set(slot, traffic);
    if (cpu) traffic.microseconds += microseconds;
    if (net) traffic.inputBytes += inputBytes;
    if (net) traffic.outputBytes += outputBytes;
  }
}
