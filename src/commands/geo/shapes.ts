import { distanceBetween, northSouthDistance } from './distance.ts';
import type { Point } from './geohash.ts';

/** What a search covers around its centre. All lengths are in metres. */
export interface Shape {
  /** The length of the unit in which the search was asked for, and is answered. */
  readonly unit: number;
  readonly halfWidth: number;
  readonly halfHeight: number;
  /** From the centre to the farthest point. */
  readonly reach: number;
  /** How far a point is from the centre, or undefined if it lies outside. */
  distanceWithin(centre: Point, point: Point): number | undefined;
}

export class Circle implements Shape {
  readonly halfWidth: number;
  readonly halfHeight: number;
  readonly reach: number;

  constructor(
    radius: number,
    readonly unit: number,
  ) {
    this.reach = radius * unit;
    this.halfWidth = this.reach;
    this.halfHeight = this.reach;
  }

  distanceWithin(centre: Point, point: Point): number | undefined {
    const distance = distanceBetween(centre, point);
    return distance > this.reach ? undefined : distance;
  }
}

export class Box implements Shape {
  readonly halfWidth: number;
  readonly halfHeight: number;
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

  distanceWithin(centre: Point, point: Point): number | undefined {
    if (northSouthDistance(point, centre) > this.halfHeight) return undefined;
    const abreast = { longitude: centre.longitude, latitude: point.latitude };
    return distanceBetween(point, abreast) > this.halfWidth ? undefined : distanceBetween(centre, point);
  }
}
