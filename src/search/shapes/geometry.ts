// One geometry serves the plane and the sphere. A point is a vector in space: on the plane z = 0, or on the unit sphere,
// where an edge is the shorter arc of a great circle. The two differ only in which way is up at a point.

export type CoordinateSystem = 'FLAT' | 'SPHERICAL';
export type Vector = readonly [x: number, y: number, z: number];

/** The corners of a box in space. */
export interface Box {
  readonly min: Vector;
  readonly max: Vector;
}

export interface Edge {
  readonly from: Vector;
  readonly to: Vector;
  readonly box: Box;
}

/** A point this near a line, as a share of its coordinates' size, is on it. That covers the rounding of decimals. */
const TOLERANCE = 1e-14;
const AXES = [0, 1, 2];

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));
export const distance = (a: Vector, b: Vector): number => lengthOf(minus(a, b));
export const isSamePoint = (a: Vector, b: Vector): boolean => distance(a, b) <= TOLERANCE * lengthOf(a);

export const boxesMeet = (a: Box, b: Box): boolean =>
  a.min[0] <= b.max[0] &&
  b.min[0] <= a.max[0] &&
  a.min[1] <= b.max[1] &&
  b.min[1] <= a.max[1] &&
  a.min[2] <= b.max[2] &&
  b.min[2] <= a.max[2];

export class Surface {
  private readonly isSphere: boolean;

  constructor(system: CoordinateSystem) {
    this.isSphere = system === 'SPHERICAL';
  }

  /** On the sphere, `x` and `y` are the longitude and the latitude in degrees. */
  point(x: number, y: number): Vector {
    if (!this.isSphere) return [x, y, 0];
    const [longitude, latitude] = [(x * Math.PI) / 180, (y * Math.PI) / 180];
    return [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)];
  }

  edge(from: Vector, to: Vector): Edge {
    return { from, to, box: this.boxAround([from, to]) };
  }

  /** A box that holds the points and all that lies between them. */
  boxAround(points: readonly Vector[]): Box {
    const corner = (pick: (a: number, b: number) => number): Vector => {
      const [x, y, z] = AXES.map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis]));
      return [x, y, z];
    };
    const [min, max] = [corner(Math.min), corner(Math.max)];
    // The sphere bulges out between points, by less than half the square of their distance.
    const bulge = this.isSphere ? distance(min, max) ** 2 / 2 : 0;
    const margin = bulge + TOLERANCE * (lengthOf(min) + lengthOf(max));
    return { min: minus(min, [margin, margin, margin]), max: minus(max, [-margin, -margin, -margin]) };
  }

  middle(a: Vector, b: Vector): Vector {
    const sum: Vector = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
    const scale = this.isSphere ? lengthOf(sum) : 2;
    return [sum[0] / scale, sum[1] / scale, sum[2] / scale];
  }

  isOn(point: Vector, edge: Edge): boolean {
    const { from, to } = edge;
    if (isSamePoint(point, from) || isSamePoint(point, to)) return true;
    return dot(minus(from, point), minus(to, point)) < 0 && this.side(point, edge) === 0;
  }

  /** Whether each passes through the other, which is more than touching it. */
  cross(a: Edge, b: Edge): boolean {
    const side = this.side(b.to, a);
    // Asking for these very signs rules out arcs whose circles meet on the far side of the sphere.
    return (
      side !== 0 && this.side(b.from, a) === -side && this.side(a.from, b) === side && this.side(a.to, b) === -side
    );
  }

  /**
   * Whether a ring goes round a point that is not on it. The angles under which the point sees the edges add up to a
   * full turn or to none. On the sphere the sum is off by half the ring's area, so the smaller side counts as the inside.
   */
  encloses(ring: readonly Edge[], point: Vector): boolean {
    let angle = 0;
    for (const edge of ring) {
      angle += Math.atan2(this.turn(point, edge), dot(minus(edge.from, point), minus(edge.to, point)));
    }
    return Math.abs(angle) > Math.PI;
  }

  /** 1 if the point is left of the edge's line, -1 if it is right of it, and 0 if it is on it. */
  private side(point: Vector, edge: Edge): number {
    const turn = this.turn(point, edge);
    const size = Math.max(lengthOf(point), lengthOf(edge.from), lengthOf(edge.to));
    return Math.abs(turn) <= TOLERANCE * size * distance(edge.from, edge.to) ? 0 : Math.sign(turn);
  }

  /** The upward part of the cross product of the way to the edge and the way along it. */
  private turn(point: Vector, { from, to }: Edge): number {
    const [a, b] = [minus(from, point), minus(to, from)];
    const z = a[0] * b[1] - a[1] * b[0];
    return this.isSphere ? dot(point, [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], z]) : z;
  }
}
