import { ReplyError } from '../../base/errors.ts';
import { type CommandFamily, command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { FunctionRegistry } from '../../scripting/function-registry.ts';
import { ScriptCache } from '../../scripting/script-cache.ts';
import { container } from '../shared/container.ts';

function readFlushMode(args: Args, error: string): void {
  args.acceptOneOf(['ASYNC', 'SYNC']);
  if (!args.done) throw new ReplyError(error);
}

const scriptFlush = command({
  name: 'SCRIPT FLUSH',
  summary: 'Forgets every cached script.',
  since: '2.6.0',
  flags: ['noscript'],
  syntax: '[ASYNC | SYNC]',
  tips: ['request_policy:all_nodes', 'response_policy:all_succeeded'],
  run({ args, engine, reply }) {
    readFlushMode(args, 'ERR SCRIPT FLUSH only support SYNC|ASYNC option');
    engine.service(ScriptCache).flush();
    reply.ok();
  },
});

const functionFlush = command({
  name: 'FUNCTION FLUSH',
  summary: 'Deletes every library.',
  since: '7.0.0',
  flags: ['write', 'noscript'],
  syntax: '[ASYNC | SYNC]',
  tips: ['request_policy:all_shards', 'response_policy:all_succeeded'],
  run({ args, engine, reply }) {
    readFlushMode(args, 'ERR FUNCTION FLUSH only supports SYNC|ASYNC option');
    engine.service(FunctionRegistry).flush();
    engine.keyspace.changes++;
    reply.ok();
  },
});

const commands = [
  ...container({ name: 'SCRIPT', summary: 'Manages cached Lua scripts.', since: '2.6.0' }, '5.0.0'),
  ...container({ name: 'FUNCTION', summary: 'Manages libraries of Lua functions.', since: '7.0.0' }, '7.0.0'),
  scriptFlush,
  functionFlush,
];

export const scriptingFamilies: CommandFamily[] = [{ group: 'scripting', commands }];
