import type { ClusterNode } from '../../cluster/cluster-node.ts';
import { clusterNodeOf } from '../../cluster/membership.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandDefinition } from '../../engine/definition.ts';

export const VARIES = ['nondeterministic_output'];

interface NodeCommand extends Omit<CommandDefinition, 'run'> {
  run(call: Call, node: ClusterNode): void;
}

/** A command that a server outside a cluster refuses. */
export const nodeCommand = ({ run, ...definition }: NodeCommand): CommandDefinition => ({
  ...definition,
  run: (call) => run(call, clusterNodeOf(call.engine)),
});
