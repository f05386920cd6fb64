import {
  type Box,
  boxesMeet,
  type CoordinateSystem,
  type Edge,
  isSamePoint,
  Surface,
  type Vector,
} from './geometry.ts';
import { invalidShape, WktReader } from './wkt.ts';

/** A point, or a polygon with its holes. */
export interface Shape {
  readonly system: CoordinateSystem;
  /** The x and y of each corner, ring after ring. A ring does not repeat its first corner. */
  readonly coordinates: Float64Array;
  /** How many corners each ring has, the outer one first. A point has no ring. */
  readonly ringSizes: readonly number[];
  /** Shapes whose boxes do not meet are disjoint. */
  readonly box: Box;
}

export type Ring = readonly Edge[];

/** A shape's objects: itself, its box and its typed array. */
const SHAPE_OBJECTS = 520;

export const shapeBytes = (shape: Shape): number => SHAPE_OBJECTS + shape.coordinates.byteLength;

function pointsOf(coordinates: ArrayLike<number>, surface: Surface): Vector[] {
  const length = coordinates.length / 2;
  return Array.from({ length }, (_, i) => surface.point(coordinates[2 * i], coordinates[2 * i + 1]));
}

export function ringsOf({ coordinates, ringSizes }: Shape, surface: Surface): Ring[] {
  const points = pointsOf(coordinates, surface);
  return ringSizes.map((size) => points.splice(0, size).map((from, i, all) => surface.edge(from, all[(i + 1) % size])));
}

/** Drops each corner that the next one repeats, such as the last of a closed ring. */
function withoutRepeats(ring: readonly number[], surface: Surface): number[] {
  const points = pointsOf(ring, surface);
  return points.flatMap((point, i) =>
    isSamePoint(point, points[(i + 1) % points.length]) ? [] : ring.slice(2 * i, 2 * i + 2),
  );
}

function checkRings(rings: readonly Ring[], surface: Surface): void {
  if (rings.some((ring) => ring.length < 3)) throw invalidShape('a ring needs three different points');
  for (const ring of rings) {
    const turnsBack = (edge: Edge, next: Edge): boolean => surface.isOn(next.to, edge) || surface.isOn(edge.from, next);
    if (ring.some((edge, i) => turnsBack(edge, ring[(i + 1) % ring.length]))) {
      throw invalidShape('a ring turns back on itself');
    }
  }
  // In this order, an edge needs comparing only with those that start before it ends.
  const edges = rings.flat().sort((a, b) => a.box.min[0] - b.box.min[0]);
  edges.forEach((edge, i) => {
    for (let j = i + 1; j < edges.length && edges[j].box.min[0] <= edge.box.max[0]; j++) {
      if (boxesMeet(edge.box, edges[j].box) && surface.cross(edge, edges[j])) throw invalidShape('two edges cross');
    }
  });
  const [outer, ...holes] = rings;
  for (const [{ from, to }] of holes) {
    if (!surface.encloses(outer, surface.middle(from, to))) throw invalidShape('a hole lies outside its polygon');
  }
}

/** Reads a POINT or a POLYGON in well-known text, or throws a ReplyError. A ring may run either way, and be left open. */
export function parseShape(text: string, system: CoordinateSystem): Shape {
  const surface = new Surface(system);
  const { isPoint, lists } = new WktReader(text).read();
  const rings = isPoint ? [] : lists.map((ring) => withoutRepeats(ring, surface));
  const coordinates = Float64Array.from(isPoint ? lists[0] : rings.flat());
  const box = surface.boxAround(pointsOf(lists[0], surface));
  const shape = { system, coordinates, ringSizes: rings.map((ring) => ring.length / 2), box };
  if (!isPoint) checkRings(ringsOf(shape, surface), surface);
  return shape;
}
