import { FloatColumn, IntColumn } from './columns.ts';

/**
 * A min-heap of ids. Raising a priority is O(1): the id keeps its place until it surfaces, and only then sinks to where
 * it belongs. That suits deadlines, which are mostly extended, and use counts, which only grow.
 */
export class LazyHeap {
  size = 0;
  private readonly priorities = new FloatColumn();
  /** Each id's position in the heap, or 0 if it is not there. */
  private readonly positions = new IntColumn();
  /** The id at each position. Positions count from 1. */
  private readonly ids = new IntColumn();
  /**
   * For each position, the priority that its id had when it was placed. That is never above the id's current priority.
   */
  private readonly placedAt = new FloatColumn();

  /** Among equal priorities the lower `tieBreak` comes first. */
  constructor(private readonly tieBreak?: FloatColumn) {}

  /** A lower bound on all priorities. The heap must not be empty. */
  get floor(): number {
    return this.placedAt.get(1);
  }

  hasFloorBelow(bound: number): boolean {
    return this.size > 0 && this.floor < bound;
  }

  has(id: number): boolean {
    return this.positions.get(id) !== 0;
  }

  priorityOf(id: number): number {
    return this.priorities.get(id);
  }

  /** The id at `index`, from 0 to `size - 1`, in no useful order. */
  at(index: number): number {
    return this.ids.get(index + 1);
  }

  add(id: number, priority: number): void {
    this.priorities.set(id, priority);
    this.rise(++this.size, id, priority);
  }

  /** Changes an id's priority. For an id that is not in the heap now, it only records the priority. */
  update(id: number, priority: number): void {
    const lowered = priority < this.priorities.get(id);
    this.priorities.set(id, priority);
    if (!lowered) return;
    const position = this.positions.get(id);
    if (position !== 0 && priority < this.placedAt.get(position)) this.rise(position, id, priority);
  }

  remove(id: number): void {
    const position = this.positions.get(id);
    const last = this.ids.get(this.size);
    const priority = this.placedAt.get(this.size--);
    this.positions.set(id, 0);
    if (last === id) return;
    if (position > 1 && this.precedes(last, priority, position >> 1)) this.rise(position, last, priority);
    else this.sink(position, last, priority);
  }

  /** The id of the lowest priority, or 0. */
  first(): number {
    return this.firstBelow(Infinity);
  }

  /**
   * Returns the id of the lowest priority if that is below `bound`, or else 0. To bound its time, it also gives up with
   * 0 once it has moved `mostSinks` raised ids to their proper places.
   */
  firstBelow(bound: number, mostSinks = Infinity): number {
    for (let sinks = 0; sinks < mostSinks && this.hasFloorBelow(bound); sinks++) {
      const id = this.ids.get(1);
      const priority = this.priorities.get(id);
      if (priority === this.placedAt.get(1)) return id;
      this.sink(1, id, priority);
    }
    return 0;
  }

  /** The first id other than `spared`, or 0. */
  firstExcept(spared: number): number {
    const first = this.first();
    if (first !== spared || first === 0) return first;
    this.remove(spared);
    const second = this.first();
    this.add(spared, this.priorities.get(spared));
    return second;
  }

  private precedes(id: number, priority: number, position: number): boolean {
    const other = this.placedAt.get(position);
    if (priority !== other || !this.tieBreak) return priority < other;
    return this.tieBreak.get(id) < this.tieBreak.get(this.ids.get(position));
  }

  private rise(from: number, id: number, priority: number): void {
    let position = from;
    while (position > 1 && this.precedes(id, priority, position >> 1)) {
      this.place(position, this.ids.get(position >> 1), this.placedAt.get(position >> 1));
      position >>= 1;
    }
    this.place(position, id, priority);
  }

  private sink(from: number, id: number, priority: number): void {
    let position = from;
    for (let child = position * 2; child <= this.size; child = position * 2) {
      if (child < this.size && this.precedes(this.ids.get(child + 1), this.placedAt.get(child + 1), child)) child++;
      if (priority === this.placedAt.get(child) && !this.tieBreak) break;
      if (this.precedes(id, priority, child)) break;
      this.place(position, this.ids.get(child), this.placedAt.get(child));
      position = child;
    }
    this.place(position, id, priority);
  }

  private place(position: number, id: number, priority: number): void {
    this.ids.set(position, id);
    this.placedAt.set(position, priority);
    this.positions.set(id, position);
  }
}
