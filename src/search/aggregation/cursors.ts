import { ReplyError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Pipeline } from './pipeline.ts';
import type { CursorOptions } from './request.ts';

export interface Cursor {
  readonly id: number;
  readonly pipeline: Pipeline;
  readonly options: CursorOptions;
  usedAt: number;
}

/** The open cursors of FT.AGGREGATE. They go with their index, and idle ones go when its cursors are next looked at. */
export class Cursors {
  private readonly byIndex = new WeakMap<object, Map<number, Cursor>>();

  constructor(private readonly engine: Engine) {}

  /** For each index. */
  get limit(): number {
    return this.engine.config.values['search-index-cursor-limit'];
  }

  /** By their ids. */
  of(index: object): Map<number, Cursor> {
    const cursors = this.byIndex.get(index) ?? new Map<number, Cursor>();
    this.byIndex.set(index, cursors);
    this.deleteIdle(index);
    return cursors;
  }

  /** For FT.INFO. No cursor is being read while that runs, so all are idle. */
  counts(index: object, indexes: Iterable<object>): { idle: number; total: number; ofIndex: number } {
    const total = [...indexes].reduce<number>((sum, each) => sum + this.of(each).size, 0);
    return { idle: total, total, ofIndex: this.of(index).size };
  }

  /** Returns how many there were. */
  deleteIdle(index: object): number {
    const cursors = this.byIndex.get(index) ?? new Map<number, Cursor>();
    const now = this.engine.clock.now();
    const idle = [...cursors.values()].filter(({ usedAt, options }) => now - usedAt > options.maxIdleMs);
    for (const { id } of idle) cursors.delete(id);
    return idle.length;
  }

  open(index: object, pipeline: Pipeline, options: CursorOptions): Cursor {
    const cursors = this.of(index);
    if (cursors.size >= this.limit)
      throw new ReplyError(`INDEX_CURSOR_LIMIT of ${this.limit} has been reached for an index`);
    let id = 0;
    while (id === 0 || cursors.has(id)) id = this.engine.random.below(2 ** 31);
    const cursor = { id, pipeline, options, usedAt: this.engine.clock.now() };
    cursors.set(id, cursor);
    return cursor;
  }
}
