import { ConfigurationError } from '../base/errors.ts';
import { checkOptions, integerUpTo, type Rule } from '../base/options.ts';
import { CONTROL_FOLDER, FOLDERS } from '../commands/folders.ts';
import { MODULES } from '../commands/modules.ts';
import { bytesOfText } from '../engine/config/encoding.ts';
import type { CommandFamily } from '../engine/definition.ts';
import { mayHaveCommand } from '../engine/modules.ts';
import { type Faults, LONGEST_DELAY_MS } from '../faults/faults.ts';
import { type FaultEffect, type FaultRule, fullNameOf } from '../faults/rule.ts';
import type { Fault, TestFaults } from './types.ts';

/** Loads only those that may have the command. */
function familiesFor(name: string): CommandFamily[] {
  const topName = fullNameOf(name).split('|')[0].toUpperCase();
  return [
    ...[...FOLDERS, CONTROL_FOLDER].flatMap(({ names, families }) => (names.includes(topName) ? families() : [])),
    ...MODULES.flatMap((module) => (mayHaveCommand(module, name) ? module.load().families : [])),
  ];
}

export const A_COMMAND: Rule = {
  expected: 'the name of a command, such as GET or CLIENT SETNAME',
  holds: (value) =>
    typeof value === 'string' &&
    familiesFor(value).some(({ commands }) => commands.some(({ name }) => fullNameOf(name) === fullNameOf(value))),
};

const FAULT_RULES: Readonly<Record<string, Rule>> = {
  command: {
    expected: `${A_COMMAND.expected}, or a list of such names`,
    holds: (value) => [value].flat().length > 0 && [value].flat().every(A_COMMAND.holds),
  },
  key: { expected: 'a glob pattern in a string', holds: (value) => typeof value === 'string' },
  nth: integerUpTo(Number.MAX_SAFE_INTEGER),
  times: integerUpTo(Number.MAX_SAFE_INTEGER),
  probability: {
    expected: 'a number from 0 to 1',
    holds: (value) => typeof value === 'number' && value >= 0 && value <= 1,
  },
  seed: { expected: 'an integer', holds: Number.isSafeInteger },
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

function ruleOf(fault: Fault, node: string | undefined): FaultRule {
  checkOptions(fault, FAULT_RULES);
  const { command, key, nth, times, probability, seed } = fault;
  if (seed !== undefined && probability === undefined) throw new ConfigurationError('seed needs a probability');
  const commands = command === undefined ? undefined : [command].flat();
  const keyPattern = key && bytesOfText(key);
  return { effect: effectOf(fault), commands, keyPattern, node, nth, times, probability, seed };
}

/** What users get of the faults: all of them, or those of the cluster's node with this id. */
export const viewOfFaults = (faults: Faults, node?: string): TestFaults => ({
  add: (fault) => faults.add(ruleOf(fault, node)),
  partition: () => faults.beginOutage('partition', node),
  pause: () => faults.beginOutage('pause', node),
  heal: () => faults.heal(node),
  dropConnections: () => faults.dropping.run(node),
  clear: () => faults.clear(node),
});
