import { ReplyError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Budget } from './budget.ts';
import type { Pipeline } from './pipeline.ts';
import type { CursorOptions } from './request.ts';

export const CURSORS_PER_INDEX = 128;

export interface Cursor {
  readonly id: number;
  /** Its hits are those that this user may read, so no other can read it. */
  readonly userName: string;
  readonly pipeline: Pipeline;
  readonly budget: Budget;
  readonly options: CursorOptions;
  usedAt: number;
}

/** The open cursors of FT.AGGREGATE. They go with their index, and idle ones go when its cursors are next looked at. */
export class Cursors {
  private readonly byIndex = new WeakMap<object, Map<number, Cursor>>();

  constructor(private readonly engine: Engine) {}

  /** By their ids. */
  of(index: object): Map<number, Cursor> {
    const cursors = this.byIndex.get(index) ?? new Map<number, Cursor>();
    this.byIndex.set(index, cursors);
    this.deleteIdle(index);
    return cursors;
  }

  /** Returns how many there were. */
  deleteIdle(index: object): number {
    const cursors = this.byIndex.get(index) ?? new Map<number, Cursor>();
    const now = this.engine.clock.now();
    const idle = [...cursors.values()].filter(({ usedAt, options }) => now - usedAt > options.maxIdleMs);
    for (const { id } of idle) cursors.delete(id);
    return idle.length;
  }

  open(index: object, content: Omit<Cursor, 'id' | 'usedAt'>): Cursor {
    const cursors = this.of(index);
    if (cursors.size >= CURSORS_PER_INDEX) {
      throw new ReplyError(`INDEX_CURSOR_LIMIT of ${CURSORS_PER_INDEX} has been reached for an index`);
    }
    let id = 0;
    while (id === 0 || cursors.has(id)) id = this.engine.random.below(2 ** 31);
    const cursor = { ...content, id, usedAt: this.engine.clock.now() };
    cursors.set(id, cursor);
    return cursor;
  }
}
