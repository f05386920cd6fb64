import type { Hit } from '../documents.ts';
import { heapBytesOf, type Value } from '../expressions/values.ts';

/** From dialect 3 on, a JSON property is answered as an array of all matches, but computed with as the first of them. */
export class JsonMatches {
  constructor(
    readonly first: Value,
    readonly text: string,
  ) {}
}

export type Cell = Value | JsonMatches;

export interface Row {
  /** By the position of their properties in `Columns`. */
  readonly cells: (Cell | undefined)[];
  /** Undefined for a group. */
  readonly hit?: Hit;
}

export type Rows = Iterable<Row>;

const ROW_OBJECTS = 120;

export function valueAt({ cells }: Row, column: number): Value | undefined {
  const cell = cells[column];
  return cell instanceof JsonMatches ? cell.first : cell;
}

export const shownValueOf = (cell: Cell): Value => (cell instanceof JsonMatches ? cell.text : cell);

export const heapBytesOfRow = ({ cells }: Row): number =>
  cells.reduce<number>((sum, cell) => sum + heapBytesOf(shownValueOf(cell ?? null)), ROW_OBJECTS + 8 * cells.length);

/** The properties of the rows at one stage of a pipeline, in the order in which they are answered. */
export class Columns {
  readonly names: string[] = [];
  private readonly positions = new Map<string, number>();

  find(name: string): number | undefined {
    return this.positions.get(name);
  }

  findOrAdd(name: string): number {
    if (!this.positions.has(name)) this.positions.set(name, this.names.push(name) - 1);
    return this.positions.get(name) as number;
  }

  /** The column of a property that an expression reads. */
  forExpression(name: string): number | undefined {
    return this.find(name);
  }

  /** The column of a property that rows are grouped, reduced or sorted by. */
  forStep(name: string): number | undefined {
    return this.find(name);
  }
}
