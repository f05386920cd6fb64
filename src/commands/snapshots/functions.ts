import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { Payloads } from '../../persistence/payloads.ts';
import { FunctionRegistry } from '../../scripting/function-registry.ts';
import { libraryNameOf } from '../../scripting/library-loader.ts';
import { subcommandSyntaxError } from '../shared/container.ts';

const POLICIES = { FLUSH: 'flush', APPEND: 'append', REPLACE: 'replace' } as const;

const functionDump = command({
  name: 'FUNCTION DUMP',
  summary: 'Returns all libraries in the form that FUNCTION RESTORE takes.',
  since: '7.0.0',
  flags: ['noscript'],
  run: ({ engine, reply }) => reply.bulk(engine.service(Payloads).ofLibraries()),
});

/** Redis words this error differently from FUNCTION LOAD's. */
function refuseNamesakes(registry: FunctionRegistry, sources: readonly string[]): void {
  const taken = new Set(registry.list().map(({ name }) => name));
  const namesake = sources.map((source) => libraryNameOf(source)).find((name) => taken.has(name));
  if (namesake !== undefined) throw new ReplyError(`ERR Library ${namesake} already exists`);
}

const functionRestore = command({
  name: 'FUNCTION RESTORE',
  summary: 'Loads the libraries that FUNCTION DUMP returned, all or none.',
  since: '7.0.0',
  flags: ['write', 'denyoom', 'noscript'],
  syntax: 'serialized-value [FLUSH | APPEND | REPLACE]',
  tips: ['request_policy:all_shards', 'response_policy:all_succeeded'],
  run({ args, engine, reply }) {
    if (args.remaining > 2) throw subcommandSyntaxError(args);
    const payload = args.next();
    const policy = args.done ? 'APPEND' : args.acceptOneOf(['FLUSH', 'APPEND', 'REPLACE']);
    if (!policy)
      throw new ReplyError('ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.');
    const registry = engine.service(FunctionRegistry);
    const sources = engine.service(Payloads).toLibraries(payload);
    if (policy === 'APPEND') refuseNamesakes(registry, sources);
    registry.load(sources, POLICIES[policy]);
    engine.keyspace.state.changes++;
    reply.ok();
  },
});

export const functionCommands = [functionDump, functionRestore];
