// Follows a path through a document, depth first, so that nothing but the final matches is ever collected. A short path
// can still ask for a great deal of work, as `$..*..*..*..*` does, so the work is paid from a budget that grows with the
// document.

import { ReplyError } from '../../../base/errors.ts';
import { compareScalars, isSame } from '../compare.ts';
import { MAX_MATCHES } from '../limits.ts';
import type { JsonNode } from '../node.ts';
import { Patterns } from './patterns.ts';
import type { Comparison, Condition, JsonPath, Operand, Step } from './tree.ts';

/** A step of work is one value visited, or this many bytes of text passed over. */
const BYTES_A_STEP = 16;
const FREE_STEPS = 20_000_000;
const STEPS_A_BYTE = 8;
/** The heap is asked for room each time that the matches have grown by this many. */
const MATCHES_AN_ASK = 16_384;
/** A match on the heap, with its parent and its places in the lists that a command makes of it. */
const MATCH_BYTES = 320;

/** What a path is followed through. A `JsonDocument` is one. */
export interface Selectable {
  readonly root: JsonNode;
  readonly textBytes: number;
}

/** Returns true to stop the selection. */
type Visitor = (node: JsonNode) => boolean;

/** Gives the matches in Redis's order, until `visit` returns true. It throws a ReplyError if the path costs too much. */
function forEachMatch(path: JsonPath, document: Selectable, visit: Visitor): void {
  new Selection(document).follow(path.steps, 0, document.root, visit);
}

export function firstMatch(path: JsonPath, document: Selectable): JsonNode | undefined {
  let first: JsonNode | undefined;
  forEachMatch(path, document, (node) => {
    first = node;
    return true;
  });
  return first;
}

/** `heap` is the engine's guard. */
export function allMatches(
  path: JsonPath,
  document: Selectable,
  heap: { ensureRoomFor(bytes: number): void },
): JsonNode[] {
  if (path.steps.length === 0) return [document.root];
  const matches: JsonNode[] = [];
  forEachMatch(path, document, (node) => {
    if (matches.push(node) > MAX_MATCHES) throw new ReplyError(`ERR the path has more than ${MAX_MATCHES} matches`);
    if (matches.length % MATCHES_AN_ASK === 0) heap.ensureRoomFor((matches.length / 2 + MATCHES_AN_ASK) * MATCH_BYTES);
    return false;
  });
  return matches;
}

/** Counts from the end if it is negative, and then stops at the first item. */
const placeIn = (length: number, index: number): number => (index < 0 ? Math.max(0, length + index) : index);

/** Each method that takes a visitor returns whether that has stopped the selection. */
class Selection {
  private stepsLeft: number;
  private patterns: Patterns | undefined = undefined;

  constructor(private readonly document: Selectable) {
    this.stepsLeft = FREE_STEPS + document.textBytes * STEPS_A_BYTE;
  }

  follow(steps: readonly Step[], at: number, node: JsonNode, visit: Visitor): boolean {
    this.spend(node);
    if (at === steps.length) return visit(node);
    if (!node.isContainer) return false;
    const step = steps[at];
    if (step.kind === 'names') {
      return step.quotedNames.some((name) => this.followChild(node, node.member(name), steps, at + 1, visit));
    }
    if (step.kind === 'indexes') {
      if (!node.isArray) return false;
      const itemAt = (index: number) => node.childAt(index < 0 ? placeIn(node.length, index) : index);
      return step.indexes.some((index) => this.followChild(node, itemAt(index), steps, at + 1, visit));
    }
    if (step.kind === 'slice')
      return node.isArray && this.followSlice(node, step, (item) => this.follow(steps, at + 1, item, visit));
    if (step.kind === 'descend' && this.follow(steps, at + 1, node, visit)) return true;
    for (let child = node.firstChild; child; child = child.nextSibling) {
      if (step.kind === 'filter' && !this.holds(step.condition, child)) continue;
      if (this.follow(steps, step.kind === 'descend' ? at : at + 1, child, visit)) return true;
    }
    return false;
  }

  private followChild(
    parent: JsonNode,
    child: JsonNode | undefined,
    steps: readonly Step[],
    at: number,
    visit: Visitor,
  ): boolean {
    this.spend(parent);
    return child !== undefined && this.follow(steps, at, child, visit);
  }

  private followSlice(array: JsonNode, slice: Extract<Step, { kind: 'slice' }>, visit: Visitor): boolean {
    const { length } = array;
    const [start, end] = [placeIn(length, slice.start), placeIn(length, slice.end)];
    for (let item = array.childAt(start); item && item.position < end; item = item.nextSibling) {
      this.spend(item);
      if ((item.position - start) % slice.stride === 0 && visit(item)) return true;
    }
    return false;
  }

  private holds(condition: Condition, current: JsonNode): boolean {
    switch (condition.kind) {
      case 'every':
        return condition.parts.every((part) => this.holds(part, current));
      case 'some':
        return condition.parts.some((part) => this.holds(part, current));
      case 'not':
        return !this.holds(condition.part, current);
      case 'exists':
        return this.anyValue(condition.operand, current, () => true);
      case 'compare':
        return this.anyValue(condition.left, current, (left) =>
          this.anyValue(condition.right, current, (right) => this.compares(condition.comparison, left, right)),
        );
    }
  }

  private anyValue(operand: Operand, current: JsonNode, test: Visitor): boolean {
    if (operand.kind === 'literal') return this.follow([], 0, operand.value, test);
    return this.follow(operand.steps, 0, operand.kind === 'root' ? this.document.root : current, test);
  }

  private compares(comparison: Comparison, left: JsonNode, right: JsonNode): boolean {
    this.spend(left);
    if (comparison === '=~') {
      this.patterns ??= new Patterns(this.document.textBytes);
      return left.kind === 'string' && right.kind === 'string' && this.patterns.matches(right.string, left.string);
    }
    if (comparison === '==' && left.isContainer) return isSame(left, right, (node) => this.spend(node));
    const order = compareScalars(left, right);
    return (
      (order < 0 && comparison[0] === '<') ||
      (order > 0 && comparison[0] === '>') ||
      (order === 0 && comparison.endsWith('='))
    );
  }

  private spend(node: JsonNode): void {
    this.stepsLeft -= 1 + (node.end - node.start) / BYTES_A_STEP;
    if (this.stepsLeft < 0) throw new ReplyError('ERR the path takes too much work on this document');
  }
}
