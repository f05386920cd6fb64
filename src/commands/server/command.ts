import { ReplyError, syntaxError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import type { Call } from '../../engine/call.ts';
import type { Command } from '../../engine/command.ts';
import { command } from '../../engine/definition.ts';
import { moduleOf } from '../../engine/module-command.ts';
import { Args } from '../../resp/args.ts';
import { container } from '../shared/container.ts';
import { replyWith } from '../shared/structured-reply.ts';
import { commandDocs } from './command-docs.ts';
import { commandInfo, keyFlags } from './command-info.ts';

const COMMON = { flags: ['loading', 'stale'], categories: ['connection'] } as const;
const IN_ANY_ORDER = ['nondeterministic_output_order'];

/** The commands that the arguments name, or all without arguments. */
function readCommands({ args, engine: { commands } }: Call): (Command | undefined)[] {
  return args.done ? commands.names.values() : args.rest().map((name) => commands.get(name.toString()));
}

function replyWithInfo(call: Call): void {
  const commands = readCommands(call);
  call.reply.array(commands.length);
  for (const found of commands) {
    if (found) replyWith(call.reply, commandInfo(found, call.engine.dialect));
    else call.reply.null();
  }
}

const info = command({
  ...COMMON,
  name: 'COMMAND INFO',
  summary: 'Returns the arity, flags, key positions and ACL categories of commands.',
  since: '2.8.13',
  syntax: '[name...]',
  tips: IN_ANY_ORDER,
  run: replyWithInfo,
});

const docs = command({
  ...COMMON,
  name: 'COMMAND DOCS',
  summary: 'Describes commands: their summaries, complexity, history and arguments.',
  since: '7.0.0',
  syntax: '[name...]',
  tips: IN_ANY_ORDER,
  run(call) {
    // Once each, so that repeating a name cannot grow the reply without bound.
    const commands = [...new Set(readCommands(call))].filter((found) => found !== undefined);
    replyWith(call.reply, commandDocs(commands, call.engine));
  },
});

const count = command({
  ...COMMON,
  name: 'COMMAND COUNT',
  summary: 'Counts the commands, without their subcommands.',
  since: '2.8.13',
  run: ({ engine, reply }) => reply.integer(engine.commands.names.values().length),
});

function readFilter(args: Args): (command: Command) => boolean {
  const kind = args.acceptOneOf(['MODULE', 'ACLCAT', 'PATTERN']);
  if (!kind) throw syntaxError();
  const given = args.text();
  if (kind === 'MODULE') return (each) => moduleOf(each)?.name === given;
  const value = given.toLowerCase();
  if (kind === 'ACLCAT') return ({ categories }) => categories.some((category) => category === value);
  return ({ name }) => matchesGlob(value, name.toLowerCase());
}

const list = command({
  ...COMMON,
  name: 'COMMAND LIST',
  summary: 'Lists the names of commands and subcommands.',
  since: '7.0.0',
  syntax: '[FILTERBY (MODULE name | ACLCAT category | PATTERN pattern:pattern)]',
  tips: IN_ANY_ORDER,
  run({ args, engine, reply }) {
    const wanted = args.accept('FILTERBY') ? readFilter(args) : () => true;
    args.expectEnd();
    reply.bulks(engine.commands.all(engine.commands.names).flatMap((each) => (wanted(each) ? [each.name] : [])));
  },
});

/** The keys of the request that the remaining arguments spell. */
function readKeys({ args, engine }: Call): { key: string; flags: readonly string[] }[] {
  const request = new Args(args.rest());
  const found = engine.commands.find(request);
  if (!found) throw new ReplyError('ERR Invalid command specified');
  if (found.keySpecs.every(({ flags }) => flags.includes('not_key'))) {
    throw new ReplyError('ERR The command has no key arguments');
  }
  if (!found.takes(request.count)) throw new ReplyError('ERR Invalid number of arguments specified for command');
  const positions = found.keysOf(request) ?? [];
  if (positions.length === 0 && !found.has('no_mandatory_keys')) {
    throw new ReplyError('ERR Invalid arguments specified for command');
  }
  return positions.map(({ index, flags }) => ({ key: request.at(index).toString(), flags }));
}

const getkeys = command({
  ...COMMON,
  name: 'COMMAND GETKEYS',
  summary: 'Picks the keys out of a request.',
  since: '2.8.13',
  syntax: 'command [argument...]',
  run: (call) => call.reply.bulks(readKeys(call).map(({ key }) => key)),
});

const getkeysandflags = command({
  ...COMMON,
  name: 'COMMAND GETKEYSANDFLAGS',
  summary: 'Picks the keys out of a request, and tells how it uses each.',
  since: '7.0.0',
  syntax: 'command [argument...]',
  run(call) {
    const keys = readKeys(call).map(({ key, flags }) => [key, keyFlags(flags)]);
    replyWith(call.reply, keys);
  },
});

const all = command({
  ...COMMON,
  name: 'COMMAND',
  summary: 'Describes every command, as COMMAND INFO does.',
  since: '2.8.13',
  tips: IN_ANY_ORDER,
  run: replyWithInfo,
});

export const commandCommands = [...container(all, '5.0.0'), info, docs, count, list, getkeys, getkeysandflags];
