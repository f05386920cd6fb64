import { types } from 'node:util';
import { Clock, LATEST_TIME } from '../base/clock.ts';
import { FakeTimers } from '../base/fake-timers.ts';
import { checkOption, type Rule } from '../base/options.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { FaultGate } from '../faults/fault-gate.ts';
import { Faults } from '../faults/faults.ts';
import { CommandRecord } from './command-record.ts';
import { A_COMMAND, viewOfFaults } from './fault-views.ts';
import type { TestOptions } from './options.ts';
import type { ReceivedCommands, TestClock, TestFaults } from './types.ts';

const DEFAULT_RECORDED = 1000;

const millisecondsUpTo = (max: number): Rule => ({
  expected: `a whole number of milliseconds from 0 to ${max}`,
  holds: (value) => typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max,
});

function timeOf(given: number | Date): number {
  const time = types.isDate(given) ? given.getTime() : given;
  checkOption('time', time, millisecondsUpTo(LATEST_TIME));
  return time;
}

const viewOfClock = (clock: Clock): TestClock => ({
  now: () => clock.now(),
  freeze(given) {
    const time = given === undefined ? undefined : timeOf(given);
    clock.freeze();
    if (time !== undefined) clock.set(time);
  },
  unfreeze: () => clock.unfreeze(),
  set: (time) => clock.set(timeOf(time)),
  advance(milliseconds) {
    checkOption('milliseconds', milliseconds, millisecondsUpTo(LATEST_TIME - clock.now()));
    clock.advance(milliseconds);
  },
});

const viewOfRecord = (record: CommandRecord): ReceivedCommands => ({
  list(command) {
    if (command !== undefined) checkOption('command', command, A_COMMAND);
    return record.list(command);
  },
  clear: () => record.clear(),
});

/** The clock, the faults and the command record. They outlive a restart, and the nodes of a cluster share them. */
export class Controls {
  readonly clock: Clock;
  /** What users get: it checks their input, and shows nothing internal. */
  readonly view: { readonly clock: TestClock; readonly faults: TestFaults; readonly commands: ReceivedCommands };
  private readonly faults: Faults;
  private readonly record: CommandRecord;

  constructor({ recordCommands = DEFAULT_RECORDED, clock, seed }: TestOptions, fakeTimers = new FakeTimers()) {
    this.clock = new Clock(clock === 'timers' ? fakeTimers : undefined);
    this.faults = new Faults(seed);
    this.record = new CommandRecord(recordCommands);
    this.view = {
      clock: viewOfClock(this.clock),
      faults: viewOfFaults(this.faults),
      commands: viewOfRecord(this.record),
    };
  }

  /** The engine must have been given `clock`. It lets go of the controls when it stops. */
  attach(engine: Engine): void {
    const { record, clock } = this;
    if (clock.fakeTimers) {
      engine.hooks.tick.add(() => clock.catchUp());
      engine.keyspace.state.expiryLeadMs = 1;
    }
    engine.service(FaultGate).share(this.faults, record.capacity > 0 ? (call: Call) => record.add(call) : undefined);
  }

  /** What users get of the faults of a cluster's node. */
  faultsOf(nodeId: string): TestFaults {
    return viewOfFaults(this.faults, nodeId);
  }

  /** What the nodes' clients were waiting with runs now, so that it is gone with the rest of the record and the data. */
  reset(nodes: Iterable<{ endWaits(): void }>): void {
    this.faults.reset();
    for (const node of nodes) node.endWaits();
    this.record.clear();
    this.clock.reset();
  }
}
