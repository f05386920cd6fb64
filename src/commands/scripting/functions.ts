import { ReplyError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import { monotonicMs } from '../../base/timers.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { FunctionRegistry, type Library } from '../../scripting/function-registry.ts';
import { HEAP_BYTES_A_RECORD } from '../../scripting/library-loader.ts';
import { LONGEST_TEXT } from '../../scripting/lua/lua.ts';
import { busyError, ScriptRunner } from '../../scripting/script-runner.ts';
import { container, subcommandSyntaxError } from '../shared/container.ts';
import { asFlags, replyWith, type Structure, type Writer } from '../shared/structured-reply.ts';
import { killCommand, readFlushMode, readKeyCount, withReadOnlyForm } from './shared.ts';

const ON_ALL_SHARDS = ['request_policy:all_shards', 'response_policy:all_succeeded'];

/** The next word, cut as names are, since it will be copied on the JavaScript heap. */
const shortText = (args: Args): string => args.text().slice(0, LONGEST_TEXT);

const fcallCommands = withReadOnlyForm({
  name: 'FCALL',
  summary: 'Runs a function of a loaded library.',
  since: '7.0.0',
  subject: 'function',
  run(call) {
    const { args, engine } = call;
    const definition = engine.service(FunctionRegistry).use(args.text());
    if (!definition) throw new ReplyError('ERR Function not found');
    engine.service(ScriptRunner).run(call, definition, readKeyCount(args, 'ERR Bad number of keys provided'));
  },
});

const load = command({
  name: 'FUNCTION LOAD',
  summary: 'Loads a library, and returns its name.',
  since: '7.0.0',
  flags: ['write', 'denyoom', 'noscript'],
  syntax: '[REPLACE] function-code',
  tips: ON_ALL_SHARDS,
  run({ args, client, engine, reply }) {
    let replaces = false;
    while (args.acceptWith('REPLACE')) replaces = true;
    if (args.remaining > 1) throw new ReplyError(`ERR Unknown option given: ${shortText(args)}`);
    const policy = replaces ? 'replace' : 'append';
    const [name] = engine.service(FunctionRegistry).load([args.text()], policy, client.overHttp || client.replays);
    engine.keyspace.state.changes++;
    reply.bulk(name);
  },
});

const remove = command({
  name: 'FUNCTION DELETE',
  summary: 'Deletes a library and its functions.',
  since: '7.0.0',
  flags: ['write', 'noscript'],
  syntax: 'library-name',
  tips: ON_ALL_SHARDS,
  run({ args, engine, reply }) {
    if (!engine.service(FunctionRegistry).delete(args.text())) throw new ReplyError('ERR Library not found');
    engine.keyspace.state.changes++;
    reply.ok();
  },
});

const flush = command({
  name: 'FUNCTION FLUSH',
  summary: 'Deletes every library.',
  since: '7.0.0',
  flags: ['write', 'noscript'],
  syntax: '[ASYNC | SYNC]',
  tips: ON_ALL_SHARDS,
  run({ args, engine, reply }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    readFlushMode(args, 'ERR FUNCTION FLUSH only supports SYNC|ASYNC option');
    engine.service(FunctionRegistry).flush();
    engine.keyspace.state.changes++;
    reply.ok();
  },
});

function readListOptions(args: Args): { pattern: string | undefined; withCode: boolean } {
  let pattern: string | undefined;
  let withCode = false;
  while (!args.done) {
    if (!withCode && args.accept('WITHCODE')) withCode = true;
    else if (pattern === undefined && args.accept('LIBRARYNAME')) {
      if (args.done) throw new ReplyError('ERR library name argument was not given');
      pattern = shortText(args);
    } else throw new ReplyError(`ERR Unknown argument ${shortText(args)}`);
  }
  return { pattern, withCode };
}

const nothing: Writer = (reply) => reply.null();
const asBulk =
  (word: Slice): Writer =>
  (reply) =>
    reply.bulk(word);

const describeLibrary = (library: Library, withCode: boolean): Structure => ({
  library_name: library.name,
  engine: 'LUA',
  functions: library.functions.map(({ name, description, flags }) => ({
    name,
    description: description ?? nothing,
    flags: asFlags(flags),
  })),
  library_code: withCode ? library.source : undefined,
});

const list = command({
  name: 'FUNCTION LIST',
  summary: 'Describes the libraries and their functions.',
  since: '7.0.0',
  flags: ['noscript'],
  syntax: '[LIBRARYNAME library-name-pattern] [WITHCODE]',
  tips: ['nondeterministic_output_order'],
  run({ args, engine, reply }) {
    const { pattern = '*', withCode } = readListOptions(args);
    const registry = engine.service(FunctionRegistry);
    engine.heap.ensureRoomFor(registry.functionCount * HEAP_BYTES_A_RECORD);
    const libraries = registry.list();
    const matching = libraries.filter(({ name }) => matchesGlob(pattern.toLowerCase(), name.toLowerCase()));
    replyWith(
      reply,
      matching.map((library) => describeLibrary(library, withCode)),
    );
  },
});

const stats = command({
  name: 'FUNCTION STATS',
  summary: 'Describes the running function, and counts the libraries and functions.',
  since: '7.0.0',
  flags: ['noscript', 'allow_busy'],
  tips: ['nondeterministic_output', 'request_policy:all_shards', 'response_policy:special'],
  run({ engine, reply }) {
    const registry = engine.service(FunctionRegistry);
    const { running } = engine.service(ScriptRunner);
    if (running?.program.kind === 'SCRIPT') throw busyError('SCRIPT');
    const described = running && {
      name: running.program.name,
      command: running.call.args.toArray().map(asBulk),
      duration_ms: Math.round(monotonicMs() - running.startedAt),
    };
    const counts = { libraries_count: registry.list().length, functions_count: registry.functionCount };
    replyWith(reply, { running_script: described ?? nothing, engines: { LUA: counts } });
  },
});

export const functionCommands = [
  ...fcallCommands,
  ...container({ name: 'FUNCTION', summary: 'Manages libraries of Lua functions.', since: '7.0.0' }, '7.0.0'),
  ...[load, remove, flush, list, stats, killCommand('FUNCTION', '7.0.0')],
];
