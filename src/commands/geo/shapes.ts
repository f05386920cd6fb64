import { distanceBetween, EARTH_RADIUS, northSouthDistance, toDegrees, toRadians } from './distance.ts';
import type { Area, Point } from './geohash.ts';

/** What a search covers around its centre. All lengths are in metres. */
export interface Shape {
  /** The length of the unit in which the search was asked for, and is answered. */
  readonly unit: number;
  /** From the centre to the farthest point. */
  readonly reach: number;
  /** The longitudes and latitudes between which it lies. */
  boundsAround(centre: Point): Area;
  /** How far a point is from the centre, or undefined if it lies outside. */
  distanceWithin(centre: Point, point: Point): number | undefined;
}

function boundsOf({ longitude, latitude }: Point, halfWidth: number, halfHeight: number): Area {
  const rise = toDegrees(halfHeight / EARTH_RADIUS);
  const polewardEdge = latitude < 0 ? latitude - rise : latitude + rise;
  const run = toDegrees(halfWidth / EARTH_RADIUS / Math.cos(toRadians(polewardEdge)));
  return { west: longitude - run, east: longitude + run, south: latitude - rise, north: latitude + rise };
}

export class Circle implements Shape {
  readonly reach: number;

  constructor(
    radius: number,
    readonly unit: number,
  ) {
    this.reach = radius * unit;
  }

  boundsAround(centre: Point): Area {
    return boundsOf(centre, this.reach, this.reach);
  }

  distanceWithin(centre: Point, point: Point): number | undefined {
    const distance = distanceBetween(centre, point);
    return distance > this.reach ? undefined : distance;
  }
}

export class Box implements Shape {
  private readonly halfWidth: number;
  private readonly halfHeight: number;
  readonly reach: number;

  constructor(
    width: number,
    height: number,
    readonly unit: number,
  ) {
    this.halfWidth = (width / 2) * unit;
    this.halfHeight = (height / 2) * unit;
    this.reach = Math.sqrt((width / 2) ** 2 + (height / 2) ** 2) * unit;
  }

  boundsAround(centre: Point): Area {
    return boundsOf(centre, this.halfWidth, this.halfHeight);
  }

  distanceWithin(centre: Point, point: Point): number | undefined {
    if (northSouthDistance(point, centre) > this.halfHeight) return undefined;
    const abreast = { longitude: centre.longitude, latitude: point.latitude };
    return distanceBetween(point, abreast) > this.halfWidth ? undefined : distanceBetween(centre, point);
  }
}

/** The point on the surface above the mean of these points in space. */
function centreOf(points: readonly Point[]): Point {
  let [x, y, z] = [0, 0, 0];
  for (const point of points) {
    const [longitude, latitude] = [toRadians(point.longitude), toRadians(point.latitude)];
    x += Math.cos(latitude) * Math.cos(longitude);
    y += Math.cos(latitude) * Math.sin(longitude);
    z += Math.sin(latitude);
  }
  return { longitude: toDegrees(Math.atan2(y, x)), latitude: toDegrees(Math.atan2(z, Math.sqrt(x * x + y * y))) };
}

function extentOf(points: readonly Point[]): Area {
  const extent = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  for (const { longitude, latitude } of points) {
    extent.west = Math.min(extent.west, longitude);
    extent.east = Math.max(extent.east, longitude);
    extent.south = Math.min(extent.south, latitude);
    extent.north = Math.max(extent.north, latitude);
  }
  return extent;
}

/** Whether the edge crosses the line that runs east from the point. */
function passesEastOf({ longitude, latitude }: Point, from: Point, to: Point): boolean {
  if (from.latitude > latitude === to.latitude > latitude) return false;
  const run = ((to.longitude - from.longitude) * (latitude - from.latitude)) / (to.latitude - from.latitude);
  return longitude < run + from.longitude;
}

/** Its edges are straight on a map of longitudes and latitudes. Unlike the other shapes, it has a centre of its own. */
export class Polygon implements Shape {
  readonly unit = 1;
  readonly centre: Point;
  readonly reach: number;
  private readonly bounds: Area;

  constructor(private readonly vertices: readonly Point[]) {
    this.centre = centreOf(vertices);
    this.bounds = extentOf(vertices);
    const { west, east, south, north } = this.bounds;
    const corners = [west, east].flatMap((longitude) => [south, north].map((latitude) => ({ longitude, latitude })));
    this.reach = Math.max(...corners.map((corner) => distanceBetween(this.centre, corner)));
  }

  boundsAround(): Area {
    return this.bounds;
  }

  /** A point lies inside if an odd number of edges pass east of it. */
  distanceWithin(centre: Point, point: Point): number | undefined {
    let inside = false;
    let previous = this.vertices[this.vertices.length - 1];
    for (const vertex of this.vertices) {
      if (passesEastOf(point, vertex, previous)) inside = !inside;
      previous = vertex;
    }
    return inside ? distanceBetween(centre, point) : undefined;
  }
}
