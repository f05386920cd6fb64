import { ReplyError, syntaxError } from '../../base/errors.ts';
import { Membership } from '../../cluster/membership.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import { FaultGate } from '../../faults/fault-gate.ts';
import { type Faults, LONGEST_DELAY_MS, MOST_FAULTS, type OutageKind } from '../../faults/faults.ts';
import { type FaultEffect, type FaultRule, fullNameOf } from '../../faults/rule.ts';
import type { Args } from '../../resp/args.ts';
import { control } from './control.ts';

/** A fault keeps its pattern and its message. */
const LONGEST_WORD = 4096;
const MOST_COMMANDS = 1000;
const NODE = '[NODE id-or-port]';

const faultsOf = ({ engine }: Call): Faults => engine.service(FaultGate).faults;

function faultsWithRoom(call: Call): Faults {
  if (faultsOf(call).size >= MOST_FAULTS) throw new ReplyError(`ERR at most ${MOST_FAULTS} faults can be in force`);
  return faultsOf(call);
}

function shortText(args: Args): string {
  if (args.peek().length > LONGEST_WORD) throw new ReplyError(`ERR argument is longer than ${LONGEST_WORD} bytes`);
  return args.text();
}

function readEffect(args: Args): FaultEffect {
  if (args.accept('ERROR')) return { kind: 'error', message: shortText(args) };
  if (args.accept('DELAY')) return { kind: 'delay', milliseconds: args.integerBetween(1, LONGEST_DELAY_MS) };
  if (args.accept('DROP')) return { kind: 'drop', afterRunning: args.accept('AFTER') };
  throw syntaxError();
}

function readCommands({ args, engine }: Call, count: number): string[] {
  return Array.from({ length: count }, () => {
    const name = shortText(args);
    if (!engine.commands.get(fullNameOf(name))) throw new ReplyError(`ERR there is no command '${name}'`);
    return name;
  });
}

function readProbability(args: Args): number {
  const text = shortText(args);
  const probability = Number(text);
  if (text.trim() !== '' && probability >= 0 && probability <= 1) return probability;
  throw new ReplyError('ERR the probability must be a number from 0 to 1');
}

/** Returns the node's id. */
function readNode({ args, engine }: Call): string {
  const name = shortText(args);
  const members = engine.service(Membership).node?.topology.members;
  if (!members) throw new ReplyError('ERR NODE applies only to a cluster');
  const member = members.find(({ id, port }) => id === name || String(port) === name);
  if (!member) throw new ReplyError(`ERR no node has the id or port '${name}'`);
  return member.id;
}

/** Reads the NODE that may end a request. */
function readScope(call: Call): string | undefined {
  const node = call.args.accept('NODE') ? readNode(call) : undefined;
  if (!call.args.done) throw syntaxError();
  return node;
}

function readRule(call: Call): FaultRule {
  const { args } = call;
  const rule: { -readonly [Field in keyof FaultRule]: FaultRule[Field] } = { effect: readEffect(args) };
  while (!args.done) {
    if (args.accept('COMMAND')) rule.commands = readCommands(call, 1);
    else if (args.accept('COMMANDS')) rule.commands = readCommands(call, args.integerBetween(1, MOST_COMMANDS));
    else if (args.accept('KEY')) rule.keyPattern = shortText(args);
    else if (args.accept('NTH')) rule.nth = args.integerBetween(1, Number.MAX_SAFE_INTEGER);
    else if (args.accept('TIMES')) rule.times = args.integerBetween(1, Number.MAX_SAFE_INTEGER);
    else if (args.accept('PROBABILITY')) rule.probability = readProbability(args);
    else if (args.accept('SEED')) rule.seed = args.integerBetween(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    else if (args.accept('NODE')) rule.node = readNode(call);
    else throw syntaxError();
  }
  if (rule.seed !== undefined && rule.probability === undefined) throw new ReplyError('ERR SEED needs PROBABILITY');
  return rule;
}

const fault = control(
  'FAULT',
  'Makes matching commands fail, wait or lose their connection.',
  '(ERROR message | DELAY milliseconds:int | DROP [AFTER]) [COMMAND name | COMMANDS numnames:int name...] ' +
    `[KEY pattern:pattern] [NTH n:int] [TIMES count:int] [PROBABILITY probability] [SEED seed:int] ${NODE}`,
  (call) => {
    const rule = readRule(call);
    faultsWithRoom(call).add(rule);
  },
);

function outage(kind: OutageKind, summary: string): CommandDefinition {
  return control(kind.toUpperCase(), summary, `[FOR milliseconds:int] ${NODE}`, (call) => {
    const milliseconds = call.args.accept('FOR') ? call.args.integerBetween(1, LONGEST_DELAY_MS) : undefined;
    const node = readScope(call);
    faultsWithRoom(call).beginOutage(kind, node, milliseconds);
  });
}

export const faultCommands: readonly CommandDefinition[] = [
  fault,
  outage('partition', 'Swallows the traffic of clients until it is healed.'),
  outage('pause', 'Holds requests and replies until it is healed.'),
  control('HEAL', 'Ends partitions and pauses.', NODE, (call) => faultsOf(call).heal(readScope(call))),
  control('DROPCONNECTIONS', 'Closes the connections of all other clients.', NODE, (call) =>
    faultsOf(call).dropping.run(readScope(call)),
  ),
  control('CLEARFAULTS', 'Removes all faults, and releases what they hold.', NODE, (call) =>
    faultsOf(call).clear(readScope(call)),
  ),
];
