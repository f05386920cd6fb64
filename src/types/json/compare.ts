import type { JsonNode } from './node.ts';

/** Negative, zero or positive for two scalars of one kind, where an integer and a float count as one. Otherwise NaN. */
export function compareScalars(a: JsonNode, b: JsonNode): number {
  if (a.isNumber && b.isNumber) {
    const [x, y] = [a.number, b.number];
    return x < y ? -1 : Number(x > y);
  }
  const { kind } = a;
  if (kind !== b.kind || a.isContainer) return Number.NaN;
  return kind === 'string' ? a.string.compare(b.string) : Number(a.boolean) - Number(b.boolean);
}

/**
 * Whether two values are the same, whatever the order of their members. An integer is never the same as a float. Names
 * are looked up in `stored`, so pass the value that belongs to a document there. `onWork` hears of each value that
 * is read.
 */
export function isSame(stored: JsonNode, other: JsonNode, onWork?: (node: JsonNode) => void): boolean {
  onWork?.(stored);
  const { kind } = stored;
  if (kind !== other.kind) return false;
  if (kind === 'number') return stored.number === other.number;
  if (!stored.isContainer) return stored.text.equals(other.text);
  let inStep = stored.firstChild;
  for (let child = other.firstChild; child; child = child.nextSibling, inStep = inStep?.nextSibling) {
    if (!inStep) return false;
    const isElsewhere = kind === 'object' && !inStep.quotedName.equals(child.quotedName);
    if (isElsewhere) onWork?.(stored);
    const counterpart = isElsewhere ? stored.member(child.quotedName) : inStep;
    if (!counterpart || !isSame(counterpart, child, onWork)) return false;
  }
  return !inStep;
}

/** Orders two values of one document as its text does. It is 0 if they are the same value, or one holds the other. */
export function comparePlaces(a: JsonNode, b: JsonNode): number {
  if (a === b || !a.parent || !b.parent) return 0;
  if (a.depth !== b.depth) return a.depth > b.depth ? comparePlaces(a.parent, b) : comparePlaces(a, b.parent);
  return comparePlaces(a.parent, b.parent) || a.position - b.position;
}

/** The values in the order of their document, without repeats and without those inside another. */
export function outermost(nodes: readonly JsonNode[]): JsonNode[] {
  const kept: JsonNode[] = [];
  for (const node of [...nodes].sort((a, b) => comparePlaces(a, b) || a.depth - b.depth)) {
    if (kept.length === 0 || comparePlaces(kept[kept.length - 1], node) !== 0) kept.push(node);
  }
  return kept;
}
