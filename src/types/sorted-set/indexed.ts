import type { Random } from '../../base/random.ts';
import { Slice } from '../../bytes/slice.ts';
import { MemberTable } from '../shared/member-table.ts';
import { SCORE_TREE_OBJECTS } from '../shared/object-sizes.ts';
import type { MemberRange, ScoreChange, ScoreVisitor, SortedSetEncoding, Span } from './encoding.ts';
import { ScoreTree } from './score-tree.ts';

const BLANK_SCORE = Slice.from(Buffer.alloc(8));

/** A large sorted set: a table from member to score, and a tree that keeps the table's ids in order. */
export class IndexedScores implements SortedSetEncoding {
  readonly table: MemberTable;
  private readonly tree = new ScoreTree((id, other) => this.compareMembers(id, other));
  private readonly scratch = new Slice();
  private readonly otherScratch = new Slice();

  constructor(random: Random) {
    this.table = new MemberTable(random);
  }

  /** The name that clients know for the general encoding. */
  get name(): 'skiplist' {
    return 'skiplist';
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes + this.tree.bytes;
  }

  get overhead(): number {
    return this.table.overhead + SCORE_TREE_OBJECTS;
  }

  scoreOf(member: Slice): number | undefined {
    const id = this.table.find(member);
    return id === 0 ? undefined : this.scoreAt(id);
  }

  rankOf(member: Slice): number | undefined {
    const id = this.table.find(member);
    return id === 0 ? undefined : this.tree.rankOf(this.scoreAt(id), id);
  }

  set(member: Slice, score: number): ScoreChange {
    const { table, tree, size } = this;
    const id = table.findOrAdd(member, BLANK_SCORE);
    const { view, start } = table.value(id, this.scratch);
    const added = table.size > size;
    if (!added) {
      const old = view.getFloat64(start, true);
      if (old === score) return 'unchanged';
      tree.remove(old, id);
    }
    view.setFloat64(start, score, true);
    tree.insert(score, id);
    return added ? 'added' : 'updated';
  }

  append(member: Slice, score: number): void {
    this.set(member, score);
  }

  delete(member: Slice): boolean {
    const id = this.table.find(member);
    if (id !== 0) this.remove(id);
    return id !== 0;
  }

  deleteRanks(start: number, end: number): void {
    const ids: number[] = [];
    this.tree.walk(start, end, true, (_, id) => ids.push(id));
    for (const id of ids) this.remove(id);
  }

  countBelow(score: number, orEqual: boolean): number {
    return this.tree.countWhile((other) => other < score || (orEqual && other === score));
  }

  spanOfMembers({ isBelow, isAbove }: MemberRange): Span {
    const { table, tree, scratch } = this;
    const start = tree.countWhile((_, id) => isBelow(table.member(id, scratch)));
    const end = tree.countWhile((_, id) => !isAbove(table.member(id, scratch)));
    return { start, end: Math.max(start, end) };
  }

  walk(start: number, end: number, reverse: boolean, visit: ScoreVisitor): void {
    const member = new Slice();
    this.tree.walk(start, end, reverse, (score, id) => visit(this.table.member(id, member), score));
  }

  /** Visits about `count` members, and returns the next cursor or 0. */
  scan(cursor: number, count: number, visit: ScoreVisitor): number {
    const member = new Slice();
    const step = this.table.scan(cursor, count);
    for (const id of step.ids) visit(this.table.member(id, member), this.scoreAt(id));
    return step.cursor;
  }

  private remove(id: number): void {
    this.tree.remove(this.scoreAt(id), id);
    this.table.remove(id);
  }

  private scoreAt(id: number): number {
    const { view, start } = this.table.value(id, this.scratch);
    return view.getFloat64(start, true);
  }

  private compareMembers(id: number, other: number): number {
    const { table } = this;
    return id === other ? 0 : table.member(id, this.scratch).compare(table.member(other, this.otherScratch));
  }
}
