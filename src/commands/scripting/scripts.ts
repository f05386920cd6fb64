import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { ScriptCache } from '../../scripting/script-cache.ts';
import { ScriptRunner } from '../../scripting/script-runner.ts';
import { container, subcommandSyntaxError } from '../shared/container.ts';
import { killCommand, readFlushMode, readKeyCount, withReadOnlyForm } from './shared.ts';

const ON_ALL_NODES = ['request_policy:all_nodes', 'response_policy:all_succeeded'];

const noScript = (): ReplyError => new ReplyError('NOSCRIPT No matching script. Please use EVAL.');

const evalCommands = withReadOnlyForm({
  name: 'EVAL',
  summary: 'Runs a Lua script.',
  since: '2.6.0',
  subject: 'script',
  run(call) {
    const { args, engine } = call;
    const source = args.next();
    const keyCount = readKeyCount(args);
    engine
      .service(ScriptRunner)
      .run(call, engine.service(ScriptCache).load(source, 'evictable', call.client.overHttp), keyCount);
  },
});

const evalshaCommands = withReadOnlyForm({
  name: 'EVALSHA',
  summary: 'Runs a cached Lua script, named by its SHA-1.',
  since: '2.6.0',
  subject: 'sha1',
  run(call) {
    const { args, engine } = call;
    const sha = args.next();
    if (sha.length !== 40) throw noScript();
    const keyCount = readKeyCount(args);
    const script = engine.service(ScriptCache).use(sha);
    if (!script) throw noScript();
    engine.service(ScriptRunner).run(call, script, keyCount);
  },
});

const load = command({
  name: 'SCRIPT LOAD',
  summary: 'Caches a script without running it, and returns its SHA-1.',
  since: '2.6.0',
  flags: ['noscript', 'stale'],
  syntax: 'script',
  tips: ON_ALL_NODES,
  run: ({ args, client, engine, reply }) =>
    reply.bulk(engine.service(ScriptCache).load(args.next(), 'kept', client.overHttp).name),
});

const exists = command({
  name: 'SCRIPT EXISTS',
  summary: 'Tells which of these scripts are cached.',
  since: '2.6.0',
  flags: ['noscript'],
  syntax: 'sha1...',
  tips: ['request_policy:all_shards', 'response_policy:agg_logical_and'],
  run({ args, engine, reply }) {
    reply.array(args.remaining);
    for (const sha of args.rest()) reply.flag(engine.service(ScriptCache).find(sha) !== undefined);
  },
});

const show = command({
  name: 'SCRIPT SHOW',
  summary: 'Returns the source of a cached script.',
  since: { valkey: '8.0.0' },
  flags: ['noscript'],
  syntax: 'sha1',
  run({ args, engine, reply }) {
    const script = engine.service(ScriptCache).find(args.next());
    if (!script) throw noScript();
    reply.bulk(script.source);
  },
});

const flush = command({
  name: 'SCRIPT FLUSH',
  summary: 'Forgets every cached script.',
  since: '2.6.0',
  flags: ['noscript'],
  syntax: '[ASYNC | SYNC]',
  tips: ON_ALL_NODES,
  run({ args, engine, reply }) {
    readFlushMode(args, 'ERR SCRIPT FLUSH only support SYNC|ASYNC option');
    engine.service(ScriptCache).flush();
    reply.ok();
  },
});

const debug = command({
  name: 'SCRIPT DEBUG',
  summary: 'Accepts NO. There is no Lua debugger for YES and SYNC to start.',
  since: '3.2.0',
  flags: ['noscript'],
  syntax: '(YES | SYNC | NO)',
  run({ args, reply }) {
    // Only Valkey 9.1's arity lets an engine's name through.
    if (args.remaining > 2) throw subcommandSyntaxError(args);
    if (args.remaining === 2 && !args.at(3).is('LUA'))
      throw new ReplyError(`ERR No scripting engine found with name '${args.at(3)}' to enable debug`);
    const mode = args.acceptOneOf(['YES', 'SYNC', 'NO']);
    if (!mode) throw new ReplyError('ERR Use SCRIPT DEBUG YES/SYNC/NO');
    if (mode !== 'NO') throw new ReplyError(`ERR SCRIPT DEBUG ${mode} is not supported: Respite has no Lua debugger`);
    reply.ok();
  },
});

export const scriptCommands = [
  ...evalCommands,
  ...evalshaCommands,
  ...container({ name: 'SCRIPT', summary: 'Manages cached Lua scripts.', since: '2.6.0' }, '5.0.0'),
  ...[load, exists, show, flush, debug, killCommand('SCRIPT', '2.6.0')],
];
