import { RespiteError } from '../base/errors.ts';

/** None of a key's nodes answered, or the node to add did not. A write may still reach one of them later. */
export class NodeUnreachableError extends RespiteError {
  override name = 'NodeUnreachableError';

  constructor(
    /** The names of the nodes that were asked. */
    readonly nodes: readonly string[],
    cause?: unknown,
  ) {
    super(`no node answered: ${nodes.join(', ')}${cause instanceof Error ? ` (${cause.message})` : ''}`, { cause });
  }
}

/** Fewer than `minWrites` nodes took a write. Those that did keep it. */
export class ReplicationError extends RespiteError {
  override name = 'ReplicationError';

  constructor(
    readonly written: number,
    readonly required: number,
    cause?: unknown,
  ) {
    super(
      `${written} nodes took the write and minWrites is ${required}${cause instanceof Error ? `: ${cause.message}` : ''}`,
      { cause },
    );
  }
}
