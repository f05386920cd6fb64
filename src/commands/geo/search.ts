import type { Slice } from '../../bytes/slice.ts';
import type { HeapGuard } from '../../engine/heap-guard.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { type Area, areaOf, type Cell, cellOf, FINEST_LEVEL, numberOf, type Point, pointOf } from './geohash.ts';
import type { Shape } from './shapes.ts';

// A search reads the cell of its centre and the eight around it, each of which is one range of scores. The size of the
// cells and their order are Redis's, because they decide the order of an unsorted answer and what ANY finds.

/** Half the width of the Mercator map, in metres. */
const HALF_MAP = 20037726.37;
/** Steps to the east and to the north. */
const NEIGHBOURHOOD = [
  [0, 0],
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
] as const;

const MATCHES_A_CHECK = 4096;
const HEAP_BYTES_A_MATCH = 300;
/** Sorting and cutting the matches copies their array. */
const HEAP_BYTES_TO_SORT = 24;

export interface Match {
  /** Borrowed until the set changes. */
  readonly member: Slice;
  readonly score: number;
  readonly point: Point;
  /** In metres. */
  readonly distance: number;
}

function estimateLevel({ latitude }: Point, { reach }: Shape): number {
  if (reach === 0) return FINEST_LEVEL;
  let level = -1;
  for (let span = reach; span < HALF_MAP; span *= 2) level++;
  // Cells narrow towards the poles.
  if (Math.abs(latitude) > 66) level--;
  if (Math.abs(latitude) > 80) level--;
  return Math.min(Math.max(level, 1), FINEST_LEVEL);
}

/** The grid wraps round at its edges. */
function neighbourOf({ column, row, level }: Cell, east: number, north: number): Cell {
  const move = (index: number, step: number): number => (step === 0 ? index : (index + step) & ((1 << level) - 1));
  return { column: move(column, east), row: move(row, north), level };
}

function neighboursFallShort(cell: Cell, bounds: Area): boolean {
  const northEast = areaOf(neighbourOf(cell, 1, 1));
  const southWest = areaOf(neighbourOf(cell, -1, -1));
  return (
    northEast.north < bounds.north ||
    northEast.east < bounds.east ||
    southWest.south > bounds.south ||
    southWest.west > bounds.west
  );
}

function cellsCovering(centre: Point, shape: Shape): Cell[] {
  const bounds = shape.boundsAround(centre);
  let middle = cellOf(centre, estimateLevel(centre, shape));
  if (middle.level > 1 && neighboursFallShort(middle, bounds)) middle = cellOf(centre, middle.level - 1);
  const area = areaOf(middle);
  const isBeyondBounds = (east: number, north: number): boolean =>
    (north < 0 && area.south < bounds.south) ||
    (north > 0 && area.north > bounds.north) ||
    (east < 0 && area.west < bounds.west) ||
    (east > 0 && area.east > bounds.east);
  const steps = NEIGHBOURHOOD.filter(([east, north]) => middle.level < 2 || !isBeyondBounds(east, north));
  const cells = steps.map(([east, north]) => neighbourOf(middle, east, north));
  // In the coarsest grid, opposite neighbours are the same cell.
  return cells.filter((cell, index) => index === 0 || numberOf(cell) !== numberOf(cells[index - 1]));
}

/** The first `limit` members found within the shape. */
export function findWithin(set: SortedSetValue, centre: Point, shape: Shape, limit: number, heap: HeapGuard): Match[] {
  const matches: Match[] = [];
  for (const cell of cellsCovering(centre, shape)) {
    if (matches.length >= limit) break;
    const scoresInCell = 4 ** (FINEST_LEVEL - cell.level);
    const min = numberOf(cell) * scoresInCell;
    const span = set.spanOfScores({ min, max: min + scoresInCell, excludesMin: false, excludesMax: true });
    set.walk(span, false, (member, score) => {
      const point = pointOf(score);
      const distance = shape.distanceWithin(centre, point);
      if (distance === undefined) return false;
      matches.push({ member: member.range(), score, point, distance });
      if (matches.length % MATCHES_A_CHECK === 0)
        heap.ensureRoomFor(MATCHES_A_CHECK * HEAP_BYTES_A_MATCH + matches.length * HEAP_BYTES_TO_SORT);
      return matches.length >= limit;
    });
  }
  return matches;
}
