import { ReplyError } from '../../base/errors.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import { nodeCommand, VARIES } from './definition.ts';

const FLAGS = ['admin', 'stale', 'no_async_loading'] as const;

/** A step of the protocol by which real nodes hand slots over. The nodes of a local cluster share one process. */
export const refused = (definition: Omit<CommandDefinition, 'summary' | 'run'>): CommandDefinition =>
  nodeCommand({
    ...definition,
    summary: 'Refused: a local cluster moves its slots from code.',
    run() {
      throw new ReplyError(
        `ERR ${definition.name} is not available in a local cluster: move slots through startCluster()`,
      );
    },
  });

export const betweenNodesCommands = [
  refused({
    name: 'CLUSTER MIGRATION',
    since: '8.4.0',
    flags: FLAGS,
    syntax: '(IMPORT (first:int last:int)... | CANCEL (ID task-id | ALL) | STATUS (ID task-id | ALL))',
  }),
  refused({
    name: 'CLUSTER SYNCSLOTS',
    since: { redis: '8.4.0', valkey: '9.0.0' },
    flags: FLAGS,
    syntax: 'step [argument...]',
    tips: VARIES,
  }),
];

export const trimslots = refused({
  name: 'TRIMSLOTS',
  since: '8.4.0',
  flags: ['write'],
  syntax: 'RANGES count:int (first:int last:int)...',
  categories: ['keyspace', 'dangerous'],
});
