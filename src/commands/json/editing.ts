import type { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { JsonDocument, JsonEvent } from '../../types/json/document.ts';
import type { JsonNode } from '../../types/json/node.ts';
import type { JsonPath } from '../../types/json/path/tree.ts';
import { replyEach } from './replies.ts';
import { findForWrite, matchesOf, noKey, pathOf } from './shared.ts';

/** One command's changes to the matches of a path in an existing document. */
export class Edit {
  readonly document: JsonDocument;
  readonly path: JsonPath;
  /** One for each match. It is undefined where the match is not of the kind that the command changes. */
  readonly targets: readonly (JsonNode | undefined)[];
  /** The edit function clears this if it leaves its target as it was. */
  changesTarget = true;

  constructor(
    private readonly call: Call,
    key: Slice,
    pathWord: Slice | undefined,
    fits: (node: JsonNode) => boolean,
  ) {
    const document = findForWrite(call, key);
    if (!document) throw noKey();
    this.document = document;
    this.path = pathOf(call, pathWord);
    this.targets = matchesOf(call, document, this.path).map((node) => (fits(node) ? node : undefined));
  }

  get targetCount(): number {
    return this.targets.reduce((count, target) => count + (target ? 1 : 0), 0);
  }

  /**
   * Returns each target's result. As in Redis, an error at one target leaves the earlier changes in place. They are
   * reported and logged then too, and a replica stops at the same error.
   */
  apply<Result>(event: JsonEvent, edit: (node: JsonNode) => Result): (Result | undefined)[] {
    const { targets, document } = this;
    const results = new Array<Result | undefined>(targets.length).fill(undefined);
    let changed = false;
    try {
      for (const index of editingOrder(targets)) {
        const target = targets[index];
        const node = target && changed ? document.current(target) : target;
        if (!node) continue;
        this.changesTarget = true;
        results[index] = edit(node);
        changed ||= this.changesTarget;
      }
    } finally {
      if (changed) this.call.db.collections.changed(document, event);
    }
    return results;
  }

  /** A JSONPath is answered with all results, and a legacy path with the last. */
  reply<Result>(
    results: readonly (Result | undefined)[],
    noTarget: () => ReplyError,
    answer: (result: Result) => void,
  ): void {
    if (!this.path.isLegacy) return replyEach(this.call.reply, results, answer);
    const last = results.findLast((result) => result !== undefined);
    if (last === undefined) throw noTarget();
    answer(last);
  }
}

/** Inner arrays go before those that hold them, so that an edit never moves or removes a later one's target. */
function editingOrder(targets: readonly (JsonNode | undefined)[]): number[] {
  const rank = (index: number): number => (targets[index]?.isContainer ? targets[index].depth : 0);
  return targets.map((_, index) => index).sort((a, b) => rank(b) - rank(a));
}
