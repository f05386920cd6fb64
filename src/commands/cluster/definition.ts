import type { ClusterNode } from '../../cluster/cluster-node.ts';
import { clusterNodeOf } from '../../cluster/membership.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import type { Since } from '../../engine/dialects/dialect.ts';

export const VARIES = ['nondeterministic_output'];

interface NodeCommand extends Omit<CommandDefinition, 'run'> {
  run(call: Call, node: ClusterNode): void;
  /** What it does outside a cluster, in the releases that do not refuse it there. */
  readonly standalone?: { readonly since: Since; run(call: Call): void };
}

/** A command that a server outside a cluster refuses. */
export const nodeCommand = ({ run, standalone, ...definition }: NodeCommand): CommandDefinition => ({
  ...definition,
  run(call) {
    const { config, dialect } = call.engine;
    if (standalone && !config.values['cluster-enabled'] && dialect.has(standalone.since)) standalone.run(call);
    else run(call, clusterNodeOf(call.engine));
  },
});
