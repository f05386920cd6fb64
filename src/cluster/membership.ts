import { ReplyError } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';
import type { ClusterNode } from './cluster-node.ts';

/** The service through which commands find their server's place in a cluster. */
export class Membership {
  node: ClusterNode | undefined = undefined;
}

export function clusterNodeOf(engine: Engine): ClusterNode {
  const { node } = engine.service(Membership);
  if (!node) throw new ReplyError('ERR This instance has cluster support disabled');
  return node;
}
