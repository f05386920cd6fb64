import { ReplyError } from '../../base/errors.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import { subcommandSyntaxError } from '../shared/container.ts';
import { nodeCommand, VARIES } from './definition.ts';

const FLAGS = ['admin', 'stale', 'no_async_loading'] as const;

const failover = nodeCommand({
  name: 'CLUSTER FAILOVER',
  summary: 'Makes this replica the primary of its shard. With an option, it does not wait for the latest writes.',
  since: '3.0.0',
  flags: FLAGS,
  syntax: '[FORCE | TAKEOVER]',
  run({ args, reply }, { topology, self }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    const force = args.acceptOneOf(['FORCE', 'TAKEOVER']) !== undefined;
    args.expectEnd();
    if (self.isPrimary) throw new ReplyError('ERR You should send CLUSTER FAILOVER to a replica');
    if (!force && !self.shard.primary.isUp)
      throw new ReplyError('ERR Master is down or failed, please use CLUSTER FAILOVER FORCE');
    topology.failoverRequested.run(self, force);
    reply.ok();
  },
});

/** These change one node's view, for gossip to spread. A local cluster has one view, which its owner changes. */
const refused = (name: string, syntax: string, differences: Partial<CommandDefinition> = {}): CommandDefinition =>
  nodeCommand({
    name: `CLUSTER ${name}`,
    summary: 'Refused: a local cluster changes its topology from code.',
    since: '3.0.0',
    flags: FLAGS,
    syntax,
    ...differences,
    run() {
      throw new ReplyError(
        `ERR CLUSTER ${name} is not available in a local cluster: change its topology through startCluster()`,
      );
    },
  });

export const changeCommands = [
  failover,
  refused('ADDSLOTS', 'slot:int...'),
  refused('ADDSLOTSRANGE', '(first:int last:int)...', { since: '7.0.0' }),
  refused('BUMPEPOCH', '', { tips: VARIES }),
  refused('DELSLOTS', 'slot:int...'),
  refused('DELSLOTSRANGE', '(first:int last:int)...', { since: '7.0.0' }),
  refused('FLUSHSLOTS', ''),
  refused('FORGET', 'node-id'),
  refused('MEET', 'ip port:int [bus-port:int]'),
  refused('REPLICATE', 'node-id'),
  refused('RESET', '[HARD | SOFT]', { flags: ['admin', 'noscript', 'stale'] }),
  refused('SAVECONFIG', ''),
  refused('SET-CONFIG-EPOCH', 'epoch:int'),
  refused('SETSLOT', 'slot:int (IMPORTING source-id | MIGRATING destination-id | NODE node-id | STABLE)'),
];
