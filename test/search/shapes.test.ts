import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ReplyError } from '../../src/base/errors.ts';
import { parseShape, RELATIONS, relates } from '../../src/search/shapes/index.ts';

const ring = ([x1, y1, x2, y2]) => `(${x1} ${y1}, ${x2} ${y1}, ${x2} ${y2}, ${x1} ${y2}, ${x1} ${y1})`;
const box = (...corners) => `POLYGON(${ring(corners)})`;
const relations = (a, b, system = 'FLAT') =>
  RELATIONS.filter((relation) => relates(parseShape(a, system), relation, parseShape(b, system))).join(' ');

const FRAME = `POLYGON(${ring([0, 0, 10, 10])}, ${ring([6, 6, 8, 8])})`;
const NOTCHED = 'POLYGON((0 0, 10 0, 10 10, 6 10, 6 2, 4 2, 4 10, 0 10, 0 0))';

describe('on the plane', () => {
  it.each([
    ['a polygon that covers a hole', box(5, 5, 9, 9), FRAME, 'INTERSECTS'],
    ['a polygon that fills a hole', box(6, 6, 8, 8), FRAME, 'INTERSECTS'],
    ['a polygon inside a hole', box(6.5, 6.5, 7, 7), FRAME, 'DISJOINT'],
    ['a polygon beside a hole', box(4, 6, 6, 8), FRAME, 'WITHIN INTERSECTS'],
    ['a polygon and itself', FRAME, FRAME, 'WITHIN CONTAINS INTERSECTS'],
    ['a polygon across a notch', box(1, 8, 9, 9), NOTCHED, 'INTERSECTS'],
    ['a polygon that fills a notch', box(4, 2, 6, 10), NOTCHED, 'INTERSECTS'],
    ['a point on a slanted border', 'POINT(0.1 0.2)', 'POLYGON((0 0.3, 0.3 0, 1 1))', 'INTERSECTS'],
    ['a point and itself', 'point (1e1 -2)', 'POINT(10 -2)', 'WITHIN CONTAINS INTERSECTS'],
  ])('%s', (_, a, b, expected) => expect(relations(a, b)).toBe(expected));

  it('rectangles relate as their intervals do', () => {
    const rectangle = fc
      .array(fc.nat(3), { minLength: 4, maxLength: 4 })
      .map(([x, y, w, h]) => [x, y, x + w + 1, y + h + 1]);
    const within = (a, b) => a[0] >= b[0] && a[1] >= b[1] && a[2] <= b[2] && a[3] <= b[3];
    const property = fc.property(rectangle, rectangle, (a, b) => {
      const meet = a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
      const truths = [within(a, b), within(b, a), meet, !meet];
      expect(relations(box(...a), box(...b))).toBe(RELATIONS.filter((_, i) => truths[i]).join(' '));
    });
    fc.assert(property, { numRuns: 500 });
  });
});

describe('on the sphere', () => {
  it.each([
    // The great circle from (-40, 60) to (40, 60) reaches latitude atan(tan 60 / cos 40) = 66.14.
    ['an edge bends toward the pole', 'POINT(0 66.1)', box(-40, 10, 40, 60), 'WITHIN INTERSECTS'],
    ['and no further', 'POINT(0 66.2)', box(-40, 10, 40, 60), 'DISJOINT'],
    ['a polygon spans the date line', 'POINT(-179 0)', box(170, -5, -170, 5), 'WITHIN INTERSECTS'],
    ['a polygon holds the pole', 'POINT(33 89)', 'POLYGON((0 70, 120 70, -120 70))', 'WITHIN INTERSECTS'],
    ['the far side is outside', 'POINT(180 0)', box(-70, -70, 70, 70), 'DISJOINT'],
    ['a metre counts', 'POINT(12.00001 45.00001)', box(12, 45, 12.00002, 45.00002), 'WITHIN INTERSECTS'],
    ['two polygons cross', box(0, 4, 10, 6), box(4, 0, 6, 10), 'INTERSECTS'],
    ['two polygons share a meridian', box(0, 4, 5, 6), box(0, 0, 10, 10), 'WITHIN INTERSECTS'],
  ])('%s', (_, a, b, expected) => expect(relations(a, b, 'SPHERICAL')).toBe(expected));
});

describe('well-known text', () => {
  it.each([
    ['LINESTRING(0 0, 1 1)', 'expected POINT or POLYGON at offset 0'],
    ['POINT(a b)', 'expected a coordinate at offset 6'],
    ['POINT(1 2) x', 'expected the end at offset 11'],
    ['POLYGON((0 0', "expected ')' at offset 12"],
    ['POLYGON((0 0, 1 1, 0 0))', 'three different points'],
    ['POLYGON((0 0, 1 1, 2 2, 0 0))', 'turns back'],
    ['POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))', 'two edges cross'],
    [`POLYGON(${ring([0, 0, 1, 1])}, ${ring([6, 6, 8, 8])})`, 'a hole lies outside'],
  ])('%s is refused', (text, message) => expect(() => parseShape(text, 'FLAT')).toThrow(message));

  it('has a bound', () => {
    expect(() => parseShape(`POLYGON((${'1 1,'.repeat(10_001)}`, 'FLAT')).toThrow('more than 10000 points');
  });

  it('gives a shape that is within itself, or a reply error, however it is damaged', () => {
    const noise = fc.string({ unit: fc.constantFrom(...'0159 ,().-e'), maxLength: 3 });
    const property = fc.property(fc.constantFrom(FRAME, NOTCHED), fc.nat(70), noise, (text, at, inserted) => {
      try {
        const shape = parseShape(text.slice(0, at) + inserted + text.slice(at + 1), 'FLAT');
        return relates(shape, 'WITHIN', shape);
      } catch (error) {
        return error instanceof ReplyError;
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });
});
