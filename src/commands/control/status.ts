import { command } from '../../engine/definition.ts';
import { FaultGate } from '../../faults/fault-gate.ts';
import type { ActiveRule, FaultEffect } from '../../faults/rule.ts';
import { CONTROL_FLAGS, ensureAllowed, SINCE } from './control.ts';

const option = (name: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [name, String(value)];

function wordsOfEffect(effect: FaultEffect): string[] {
  if (effect.kind === 'error') return option('ERROR', effect.message);
  if (effect.kind === 'delay') return option('DELAY', effect.milliseconds);
  return effect.afterRunning ? ['DROP', 'AFTER'] : ['DROP'];
}

/** TIMES says how many strikes are left. */
const wordsOfRule = ({ rule, strikesLeft }: ActiveRule): string[] => [
  'FAULT',
  ...wordsOfEffect(rule.effect),
  ...option('COMMANDS', rule.commands?.length),
  ...(rule.commands ?? []),
  ...option('KEY', rule.keyPattern),
  ...option('NTH', rule.nth),
  ...option('TIMES', strikesLeft === Infinity ? undefined : strikesLeft),
  ...option('PROBABILITY', rule.probability),
  ...option('SEED', rule.seed),
  ...option('NODE', rule.node),
];

export const status = command({
  name: 'RESPITE STATUS',
  summary: 'Tells the time, whether the clock is frozen, and the faults in force.',
  since: SINCE,
  flags: CONTROL_FLAGS,
  syntax: '',
  run(call) {
    ensureAllowed(call);
    const { engine, reply } = call;
    const { rules, outages } = engine.service(FaultGate).faults.inForce;
    const faults = [
      ...outages.map(({ kind, node }) => [kind.toUpperCase(), ...option('NODE', node)]),
      ...rules.map(wordsOfRule),
    ];
    reply.map(3);
    reply.bulk('time');
    reply.integer(engine.clock.now());
    reply.bulk('frozen');
    reply.flag(engine.clock.frozen);
    reply.bulk('faults');
    reply.array(faults.length);
    for (const words of faults) reply.bulks(words);
  },
});
