import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

// Where a key lives is a stored format: every process and every release must agree on it.

/** A node's share of the keys then strays from the mean by about 3%. */
const POINTS_A_NODE = 1024;
const POINTS_A_DIGEST = 8;

export const PLACEMENTS = ['consistent', 'crc32'] as const;
export type PlacementName = (typeof PLACEMENTS)[number];

/** The nodes that hold a key, in the order in which they are asked. */
export type Placement<Node> = (key: string) => Node[];

interface Named {
  readonly name: string;
}

export function createPlacement<Node extends Named>(
  name: PlacementName,
  nodes: readonly Node[],
  copies: number,
): Placement<Node> {
  const count = Math.min(copies, nodes.length);
  return name === 'crc32' ? byRemainder(nodes, count) : byCircle(nodes, count);
}

function byRemainder<Node>(nodes: readonly Node[], count: number): Placement<Node> {
  return (key) => {
    const shard = crc32(key);
    return Array.from({ length: count }, (_, copy) => nodes[(shard + copy) % nodes.length]);
  };
}

function pointsOf(name: string): number[] {
  return Array.from({ length: POINTS_A_NODE / POINTS_A_DIGEST }, (_, round) => {
    const digest = createHash('sha256').update(`${name}#${round}`).digest();
    return Array.from({ length: POINTS_A_DIGEST }, (_, word) => digest.readUInt32BE(word * 4));
  }).flat();
}

/** CRC32 is linear, so similar keys would land in patterns without this final mix. */
function positionOf(key: string): number {
  let hash = crc32(key);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function byCircle<Node extends Named>(unsorted: readonly Node[], count: number): Placement<Node> {
  const nodes = unsorted.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  // A point and its node's index share one number, which sorts by point and then by name.
  const circle = Float64Array.from(
    nodes.flatMap(({ name }, index) => pointsOf(name).map((point) => point * nodes.length + index)),
  ).sort();
  return (key) => {
    const owners: Node[] = [];
    for (let at = firstAtLeast(circle, positionOf(key) * nodes.length); owners.length < count; at++) {
      const node = nodes[circle[at % circle.length] % nodes.length];
      if (!owners.includes(node)) owners.push(node);
    }
    return owners;
  };
}

function firstAtLeast(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
