// Valkey 9's commands for moving whole slots. A local cluster moves its slots from code, so no such job is ever under way.

import { ReplyError } from '../../base/errors.ts';
import { refused } from './between-nodes.ts';
import { nodeCommand } from './definition.ts';

const COMMON = { since: { valkey: '9.0.0' }, flags: ['admin', 'stale', 'no_async_loading'] } as const;

export const slotMigrationCommands = [
  refused({
    ...COMMON,
    name: 'CLUSTER MIGRATESLOTS',
    syntax: '(SLOTSRANGE (first:int last:int)... NODE node-id)...',
    arity: -4,
  }),
  refused({
    ...COMMON,
    name: 'CLUSTER FLUSHSLOT',
    flags: ['write', 'admin', 'no_async_loading'],
    syntax: 'slot:int [ASYNC | SYNC]',
    categories: ['keyspace'],
  }),
  nodeCommand({
    ...COMMON,
    name: 'CLUSTER GETSLOTMIGRATIONS',
    summary: 'Lists the jobs of CLUSTER MIGRATESLOTS, of which a local cluster has none.',
    run: ({ reply }) => reply.array(0),
  }),
  nodeCommand({
    ...COMMON,
    name: 'CLUSTER CANCELSLOTMIGRATIONS',
    summary: 'Would stop the jobs of CLUSTER MIGRATESLOTS, of which a local cluster has none.',
    run() {
      throw new ReplyError('ERR No migrations ongoing');
    },
  }),
];
