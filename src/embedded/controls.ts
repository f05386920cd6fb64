import { types } from 'node:util';
import { Clock, LATEST_TIME } from '../base/clock.ts';
import { ConfigurationError } from '../base/errors.ts';
import { FakeTimers } from '../base/fake-timers.ts';
import { checkOption, checkOptions, integerUpTo, type Rule } from '../base/options.ts';
import { controlFamily } from '../commands/control/index.ts';
import { FAMILIES } from '../commands/index.ts';
import { MODULES } from '../commands/modules.ts';
import type { Call } from '../engine/call.ts';
import { bytesOfText } from '../engine/config/encoding.ts';
import type { Engine } from '../engine/engine.ts';
import { mayHaveCommand } from '../engine/modules.ts';
import { FaultGate } from '../faults/fault-gate.ts';
import { type FaultEffect, Faults, fullNameOf, LONGEST_DELAY_MS } from '../faults/faults.ts';
import { CommandRecord } from './command-record.ts';
import type { TestOptions } from './options.ts';
import type { Fault, ReceivedCommands, TestClock, TestFaults } from './types.ts';

const DEFAULT_RECORDED = 1000;

const millisecondsUpTo = (max: number): Rule => ({
  expected: `a whole number of milliseconds from 0 to ${max}`,
  holds: (value) => typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max,
});

const moduleFamiliesFor = (name: string) =>
  MODULES.filter((module) => mayHaveCommand(module, name)).flatMap((module) => module.load().families);

const A_COMMAND: Rule = {
  expected: 'the name of a command, such as GET or CLIENT SETNAME',
  holds: (value) =>
    typeof value === 'string' &&
    [...FAMILIES, controlFamily, ...moduleFamiliesFor(value)].some(({ commands }) =>
      commands.some(({ name }) => fullNameOf(name) === fullNameOf(value)),
    ),
};

const FAULT_RULES: Readonly<Record<string, Rule>> = {
  command: A_COMMAND,
  key: { expected: 'a glob pattern in a string', holds: (value) => typeof value === 'string' },
  times: integerUpTo(Number.MAX_SAFE_INTEGER),
  error: { expected: 'a message such as "ERR failed"', holds: (value) => typeof value === 'string' && value !== '' },
  delayMs: integerUpTo(LONGEST_DELAY_MS),
  drop: { expected: "true or 'after'", holds: (value) => value === true || value === 'after' },
};

function effectOf({ error, delayMs, drop }: { error?: string; delayMs?: number; drop?: true | 'after' }): FaultEffect {
  if ([error, delayMs, drop].filter((effect) => effect !== undefined).length !== 1)
    throw new ConfigurationError('a fault takes exactly one of error, delayMs and drop');
  if (error !== undefined) return { kind: 'error', message: bytesOfText(error) };
  if (delayMs !== undefined) return { kind: 'delay', milliseconds: delayMs };
  return { kind: 'drop', afterRunning: drop === 'after' };
}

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

const viewOfFaults = (faults: Faults): TestFaults => ({
  add(fault: Fault) {
    checkOptions(fault, FAULT_RULES);
    const { command, key, times = Infinity } = fault;
    return faults.add({ command, keyPattern: key && bytesOfText(key), times, effect: effectOf(fault) });
  },
  clear: () => faults.clear(),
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
  private readonly faults = new Faults();
  private readonly record: CommandRecord;

  constructor({ recordCommands = DEFAULT_RECORDED, clock }: TestOptions, fakeTimers = new FakeTimers()) {
    this.clock = new Clock(clock === 'timers' ? fakeTimers : undefined);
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

  reset(): void {
    this.faults.clear();
    this.record.clear();
    this.clock.reset();
  }
}
