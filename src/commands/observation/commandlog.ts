import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { COMMAND_LOG } from '../../engine/dialects/valkey-features.ts';
import type { CommandLog } from '../../observation/command-log.ts';
import { LargeCommands } from '../../observation/large-commands.ts';
import { SlowLog } from '../../observation/slow-log.ts';
import { container } from '../shared/container.ts';
import { replyWith } from '../shared/structured-reply.ts';

const COMMON = { since: COMMAND_LOG, flags: ['admin', 'loading', 'stale'] } as const;
const LOGS = '(SLOW | LARGE-REQUEST | LARGE-REPLY)';

function readLog({ args, engine }: Call): CommandLog {
  if (args.accept('SLOW')) return engine.service(SlowLog);
  if (args.accept('LARGE-REQUEST')) return engine.service(LargeCommands).requests;
  if (args.accept('LARGE-REPLY')) return engine.service(LargeCommands).replies;
  throw new ReplyError('ERR type should be one of the following: slow, large-request, large-reply');
}

const get = command({
  ...COMMON,
  name: 'COMMANDLOG GET',
  summary: 'Returns the newest entries of a log, or all for -1.',
  syntax: `count:int ${LOGS}`,
  tips: ['request_policy:all_nodes', 'nondeterministic_output'],
  run(call) {
    const count = call.args.integerBetween(-1, INT64_MAX, 'ERR count should be greater than or equal to -1');
    replyWith(call.reply, readLog(call).latest(count === -1 ? Infinity : count));
  },
});

const len = command({
  ...COMMON,
  name: 'COMMANDLOG LEN',
  summary: 'Counts the entries of a log.',
  syntax: LOGS,
  tips: ['request_policy:all_nodes', 'response_policy:agg_sum', 'nondeterministic_output'],
  run: (call) => call.reply.integer(readLog(call).length),
});

const reset = command({
  ...COMMON,
  name: 'COMMANDLOG RESET',
  summary: 'Empties a log.',
  syntax: LOGS,
  tips: ['request_policy:all_nodes', 'response_policy:all_succeeded'],
  run(call) {
    readLog(call).clear();
    call.reply.ok();
  },
});

export const commandlogCommands = [
  ...container(
    {
      name: 'COMMANDLOG',
      summary: 'Shows the commands that were slow, or large, or had large replies.',
      since: COMMAND_LOG,
    },
    COMMAND_LOG,
  ),
  ...[get, len, reset],
];
