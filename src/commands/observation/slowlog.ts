import { INT64_MAX } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import { SlowLog } from '../../observation/slow-log.ts';
import { container, subcommandSyntaxError } from '../shared/container.ts';
import { replyWith } from '../shared/structured-reply.ts';

const USUAL_COUNT = 10;
const FLAGS = ['admin', 'loading', 'stale'] as const;

const get = command({
  name: 'SLOWLOG GET',
  summary: 'Returns the newest entries of the slow log: 10 unless told, and all for -1.',
  since: '2.2.12',
  flags: FLAGS,
  syntax: '[count:int]',
  tips: ['request_policy:all_nodes', 'nondeterministic_output'],
  run({ args, engine, reply }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    const count = args.done
      ? USUAL_COUNT
      : args.integerBetween(-1, INT64_MAX, 'ERR count should be greater than or equal to -1');
    replyWith(reply, engine.service(SlowLog).latest(count === -1 ? Infinity : count));
  },
});

const len = command({
  name: 'SLOWLOG LEN',
  summary: 'Counts the entries of the slow log.',
  since: '2.2.12',
  flags: FLAGS,
  tips: ['request_policy:all_nodes', 'response_policy:agg_sum', 'nondeterministic_output'],
  run: ({ engine, reply }) => reply.integer(engine.service(SlowLog).length),
});

const reset = command({
  name: 'SLOWLOG RESET',
  summary: 'Empties the slow log.',
  since: '2.2.12',
  flags: FLAGS,
  tips: ['request_policy:all_nodes', 'response_policy:all_succeeded'],
  run({ engine, reply }) {
    engine.service(SlowLog).clear();
    reply.ok();
  },
});

export const slowlogCommands = [
  ...container({ name: 'SLOWLOG', summary: 'Shows the commands that took long.', since: '2.2.12' }, '6.2.0'),
  ...[get, len, reset],
];
