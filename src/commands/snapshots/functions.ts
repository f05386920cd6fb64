import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { Payloads } from '../../persistence/payloads.ts';
import { FunctionRegistry } from '../../scripting/function-registry.ts';
import { subcommandSyntaxError } from '../shared/container.ts';

const POLICIES = { FLUSH: 'flush', APPEND: 'append', REPLACE: 'replace' } as const;

const functionDump = command({
  name: 'FUNCTION DUMP',
  summary: 'Returns all libraries in the form that FUNCTION RESTORE takes.',
  since: '7.0.0',
  flags: ['noscript'],
  run: ({ engine, reply }) => reply.bulk(engine.service(Payloads).ofLibraries()),
});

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
    engine.service(FunctionRegistry).load(engine.service(Payloads).toLibraries(payload), POLICIES[policy]);
    engine.keyspace.changes++;
    reply.ok();
  },
});

export const functionCommands = [functionDump, functionRestore];
