import { EdgeTree } from './edge-tree.ts';
import { boxesMeet, distance, type Edge, isSamePoint, Surface, type Vector } from './geometry.ts';
import { type Ring, ringsOf, type Shape } from './shape.ts';

export const RELATIONS = ['WITHIN', 'CONTAINS', 'INTERSECTS', 'DISJOINT'] as const;
export type Relation = (typeof RELATIONS)[number];

type Place = 'inside' | 'border' | 'outside';

/** Whether `shape` is within `other`, contains it, and so on. Both have the same coordinate system. */
export function relates(shape: Shape, relation: Relation, other: Shape): boolean {
  if (!boxesMeet(shape.box, other.box)) return relation === 'DISJOINT';
  const [a, b] = [new Figure(shape), new Figure(other)];
  if (relation === 'WITHIN') return a.isWithin(b);
  if (relation === 'CONTAINS') return b.isWithin(a);
  return a.intersects(b) === (relation === 'INTERSECTS');
}

/** A shape with its edges worked out. */
class Figure {
  private readonly surface: Surface;
  private readonly rings: readonly Ring[];
  private readonly edges: readonly Edge[];
  private readonly tree: EdgeTree;
  private readonly firstPoint: Vector;

  constructor(shape: Shape) {
    this.surface = new Surface(shape.system);
    this.rings = ringsOf(shape, this.surface);
    this.edges = this.rings.flat();
    this.tree = new EdgeTree(this.edges);
    this.firstPoint = this.surface.point(shape.coordinates[0], shape.coordinates[1]);
  }

  private get isPoint(): boolean {
    return this.rings.length === 0;
  }

  /** Touching counts. */
  intersects(other: Figure): boolean {
    if (other.placeOf(this.firstPoint) !== 'outside' || this.placeOf(other.firstPoint) !== 'outside') return true;
    const { surface } = this;
    return this.somePair(other, (a, b) => surface.cross(a, b) || surface.isOn(a.from, b) || surface.isOn(b.from, a));
  }

  /** As in the OGC's definition, a polygon may touch the other's border from inside, but a point on it is not within. */
  isWithin(other: Figure): boolean {
    if (this.isPoint) return other.placeOf(this.firstPoint) === 'inside';
    if (other.isPoint || this.somePair(other, (a, b) => this.surface.cross(a, b))) return false;
    if (this.rings.some((ring) => other.hasPartOf(ring, 'outside'))) return false;
    if (other.rings.some((ring) => this.hasPartOf(ring, 'inside'))) return false;
    // The borders alone cannot tell a polygon from a hole that it fills exactly.
    const edgesOfHoles = new Set(other.rings.slice(1).flat());
    const bordersHole = ({ from, to }: Edge): boolean =>
      other.edgesThrough(this.surface.middle(from, to)).some((edge) => edgesOfHoles.has(edge));
    return !this.rings[0].every(bordersHole);
  }

  private somePair(other: Figure, test: (a: Edge, b: Edge) => boolean): boolean {
    return this.edges.some((a) => other.tree.near(a.box).some((b) => test(a, b)));
  }

  private edgesThrough(point: Vector): Edge[] {
    return this.tree.near({ min: point, max: point }).filter((edge) => this.surface.isOn(point, edge));
  }

  private placeOf(point: Vector): Place {
    if (this.isPoint) return isSamePoint(point, this.firstPoint) ? 'inside' : 'outside';
    if (this.edgesThrough(point).length > 0) return 'border';
    const around = this.rings.filter((ring) => this.surface.encloses(ring, point));
    return around.length % 2 === 1 ? 'inside' : 'outside';
  }

  /** The ring crosses none of this figure's edges, so it can change sides only where it touches the border. */
  private hasPartOf(ring: Ring, place: Place): boolean {
    return ring.some((edge, i) => {
      const stops = [edge.from, ...this.cornersAlong(edge), edge.to];
      if (i > 0 && stops.length === 2 && this.edgesThrough(edge.from).length === 0) return false;
      return stops.slice(1).some((stop, j) => this.placeOf(this.surface.middle(stops[j], stop)) === place);
    });
  }

  /** This figure's corners that lie on an edge, in the edge's direction. */
  private cornersAlong(edge: Edge): Vector[] {
    return this.tree
      .near(edge.box)
      .filter(({ from }) => this.surface.isOn(from, edge))
      .map(({ from }) => from)
      .sort((a, b) => distance(edge.from, a) - distance(edge.from, b));
  }
}
