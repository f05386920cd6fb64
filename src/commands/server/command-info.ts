import type { Command } from '../../engine/command.ts';
import { COMMAND_FLAGS } from '../../engine/definition.ts';
import type { Dialect } from '../../engine/dialects/dialect.ts';
import { COMMAND_LOG } from '../../engine/dialects/valkey-features.ts';
import { type KeySpec, legacyKeyRange } from '../../engine/key-specs.ts';
import { asFlags, asSet, type Structure } from '../shared/structured-reply.ts';

/** Both in the order in which Redis lists them. */
const LISTED_FLAGS = [
  ...COMMAND_FLAGS.slice(0, COMMAND_FLAGS.indexOf('allow_busy')),
  'movablekeys',
  'allow_busy',
] as const;
const KEY_FLAGS = 'RO RW OW RM access update insert delete not_key incomplete variable_flags'.split(' ');

export const keyFlags = (flags: readonly string[]): Structure =>
  asFlags(KEY_FLAGS.filter((flag) => flags.includes(flag)));

function beginSpec(begin: KeySpec['begin']): Structure {
  if (begin.type === 'index') return { index: begin.index };
  return begin.type === 'keyword' ? { keyword: begin.keyword, startfrom: begin.startFrom } : {};
}

function findSpec(find: KeySpec['find']): Structure {
  if (find.type === 'range') return { lastkey: find.lastKey, keystep: find.keyStep, limit: find.limit };
  return find.type === 'keynum' ? { keynumidx: find.keyNumIndex, firstkey: find.firstKey, keystep: find.keyStep } : {};
}

const keySpecInfo = ({ notes, flags, begin, find }: KeySpec): Structure => ({
  ...(notes && { notes }),
  flags: keyFlags(flags),
  begin_search: { type: begin.type, spec: beginSpec(begin) },
  find_keys: { type: find.type, spec: findSpec(find) },
});

/** One item of COMMAND INFO. */
export function commandInfo(command: Command, dialect: Dialect): Structure {
  const { first, last, step, movable } = legacyKeyRange(command.keySpecs);
  const flags = LISTED_FLAGS.filter((flag) => (flag === 'movablekeys' ? movable : command.has(flag)));
  return [
    command.name,
    command.arity,
    asFlags(dialect.has(COMMAND_LOG) ? flags.map((flag) => flag.replace('slowlog', 'commandlog')) : flags),
    first,
    last,
    step,
    asFlags(command.categories.map((category) => `@${category}`)),
    asSet(command.definition.tips ?? []),
    asSet(command.keySpecs.map(keySpecInfo)),
    command.subcommands?.values().map((subcommand) => commandInfo(subcommand, dialect)) ?? asSet([]),
  ];
}
