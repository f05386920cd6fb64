import { type Box, boxesMeet, type Edge } from './geometry.ts';

const LEAF_EDGES = 8;

function boxAround(boxes: readonly Box[]): Box {
  const least = (axis: number): number => Math.min(...boxes.map(({ min }) => min[axis]));
  const most = (axis: number): number => Math.max(...boxes.map(({ max }) => max[axis]));
  return { min: [least(0), least(1), least(2)], max: [most(0), most(1), most(2)] };
}

/** Finds the edges near a place. Edges that follow each other in a ring lie together, so halving the list suffices. */
export class EdgeTree {
  readonly box: Box;
  private readonly parts: readonly (Edge | EdgeTree)[];

  constructor(edges: readonly Edge[]) {
    const half = edges.length >> 1;
    this.parts =
      edges.length <= LEAF_EDGES ? edges : [new EdgeTree(edges.slice(0, half)), new EdgeTree(edges.slice(half))];
    this.box = boxAround(this.parts.map(({ box }) => box));
  }

  /** The edges whose boxes meet `box`. */
  near(box: Box, found: Edge[] = []): Edge[] {
    for (const part of this.parts) {
      if (!boxesMeet(box, part.box)) continue;
      if (part instanceof EdgeTree) part.near(box, found);
      else found.push(part);
    }
    return found;
  }
}
