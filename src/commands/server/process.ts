import { messageOf, ReplyError, syntaxError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { MicroClock } from '../../engine/micro-clock.ts';
import type { Args } from '../../resp/args.ts';
import { container } from '../shared/container.ts';
import { moduleList } from './module-list.ts';

const time = command({
  name: 'TIME',
  summary: "Returns the server's Unix time, as seconds and microseconds.",
  since: '2.6.0',
  flags: ['loading', 'stale', 'fast'],
  tips: ['nondeterministic_output'],
  run({ engine, reply }) {
    const { seconds, microseconds } = engine.service(MicroClock).read();
    reply.bulks([String(seconds), String(microseconds)]);
  },
});

const SHUTDOWN_OPTIONS = ['NOSAVE', 'SAVE', 'NOW', 'FORCE', 'SAFE', 'FAILOVER', 'ABORT'] as const;

function readShutdownOptions(args: Args): ReadonlySet<(typeof SHUTDOWN_OPTIONS)[number]> {
  const options = new Set<(typeof SHUTDOWN_OPTIONS)[number]>();
  while (!args.done) {
    const option = args.acceptOneOf(SHUTDOWN_OPTIONS);
    if (!option) throw syntaxError();
    options.add(option);
  }
  if ((options.has('ABORT') && options.size > 1) || (options.has('SAVE') && options.has('NOSAVE'))) throw syntaxError();
  return options;
}

const shutdown = command({
  name: 'SHUTDOWN',
  summary: 'Stops the server. It answers only if that fails.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'loading', 'stale', 'no_multi', 'allow_busy'],
  options: { SAFE: { valkey: '9.0.0' }, FAILOVER: { valkey: '9.0.0' } },
  syntax: '[NOSAVE | SAVE] [NOW] [FORCE] [SAFE] [FAILOVER] [ABORT]',
  run({ args, engine }) {
    const options = readShutdownOptions(args);
    if (options.has('ABORT')) throw new ReplyError('ERR No shutdown in progress.');
    // Both options are about a primary's slots. Outside a cluster every shutdown is safe.
    if (engine.config.values['cluster-enabled'] && (options.has('SAFE') || options.has('FAILOVER')))
      throw new ReplyError(
        'ERR SHUTDOWN SAFE and FAILOVER are not supported in a local cluster. Use CLUSTER FAILOVER.',
      );
    if (options.has('FAILOVER')) throw new ReplyError('ERR SHUTDOWN FAILOVER is only supported in cluster mode.');
    engine.logger.notice('User requested shutdown...');
    try {
      engine.shutdown({
        save: options.has('NOSAVE') ? false : options.has('SAVE') || undefined,
        force: options.has('FORCE'),
      });
    } catch (error) {
      if (error instanceof ReplyError) throw error;
      engine.logger.warning(`Cannot shut down: ${messageOf(error)}`);
      throw new ReplyError('ERR Errors trying to SHUTDOWN. Check logs.');
    }
  },
});

export const processCommands = [
  time,
  shutdown,
  ...container({ name: 'MODULE', summary: 'Tells about modules.', since: '4.0.0' }, '5.0.0'),
  moduleList,
];
