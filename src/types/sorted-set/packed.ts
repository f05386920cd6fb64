import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { BUFFER_OBJECTS } from '../shared/object-sizes.ts';
import { PackedList } from '../shared/packed-list.ts';
import {
  type MemberRange,
  NO_RANKS,
  type ScoreChange,
  type ScoreVisitor,
  type SortedSetEncoding,
  type Span,
} from './encoding.ts';

// A score's item is as short as its value allows, and its length tells how to read it.
const [INT8, INT16, INT32, FLOAT64] = [1, 2, 4, 8].map((length) => Slice.from(Buffer.alloc(length)));

function blankFor(score: number): Slice {
  if (!Object.is(score | 0, score)) return FLOAT64;
  if (Math.abs(score) < 2 ** 7) return INT8;
  return Math.abs(score) < 2 ** 15 ? INT16 : INT32;
}

function writeScore({ view, start, length }: Slice, score: number): void {
  if (length === 1) view.setInt8(start, score);
  else if (length === 2) view.setInt16(start, score, true);
  else if (length === 4) view.setInt32(start, score, true);
  else view.setFloat64(start, score, true);
}

function readScore({ view, start, length }: Slice): number {
  if (length === 1) return view.getInt8(start);
  if (length === 2) return view.getInt16(start, true);
  return length === 4 ? view.getInt32(start, true) : view.getFloat64(start, true);
}

/** A small sorted set: members and scores in turn, in order, in one buffer. Every operation is O(n). */
export class PackedScores implements SortedSetEncoding {
  readonly list: PackedList;
  private readonly scratch = new Slice();

  constructor(buffers: BufferPool) {
    this.list = new PackedList(buffers);
  }

  get name(): 'listpack' {
    return 'listpack';
  }

  get size(): number {
    return this.list.size / 2;
  }

  get bytes(): number {
    return this.list.bytes;
  }

  get overhead(): number {
    return BUFFER_OBJECTS;
  }

  scoreOf(member: Slice): number | undefined {
    const position = this.list.find(member, 2);
    return position < 0 ? undefined : this.scoreAt(position);
  }

  rankOf(member: Slice): number | undefined {
    const found = this.list.find(member, 2);
    if (found < 0) return undefined;
    let rank = 0;
    for (let position = 0; position < found; position = this.after(position)) rank++;
    return rank;
  }

  set(member: Slice, score: number): ScoreChange {
    const old = this.list.find(member, 2);
    if (old >= 0 && this.scoreAt(old) === score) return 'unchanged';
    if (old >= 0) this.list.remove(old, 2);
    let position = 0;
    while (position < this.list.end && this.precedes(position, member, score)) position = this.after(position);
    this.insert(position, member, score);
    return old < 0 ? 'added' : 'updated';
  }

  append(member: Slice, score: number): void {
    this.insert(this.list.end, member, score);
  }

  delete(member: Slice): boolean {
    const position = this.list.find(member, 2);
    if (position >= 0) this.list.remove(position, 2);
    return position >= 0;
  }

  deleteRanks(start: number, end: number): void {
    this.list.remove(this.positionOf(start), (end - start) * 2);
  }

  countBelow(score: number, orEqual: boolean): number {
    let count = 0;
    for (let position = 0; position < this.list.end; position = this.after(position), count++) {
      const other = this.scoreAt(position);
      if (orEqual ? other > score : other >= score) break;
    }
    return count;
  }

  /** Where scores differ the members are out of order. Like Redis, this then takes the first run that it meets. */
  spanOfMembers({ isBelow, isAbove }: MemberRange, reverse: boolean): Span {
    const { size } = this;
    const members = this.positions(0, size).map((position) => this.list.read(position, new Slice()));
    if (size === 0 || isBelow(members[size - 1]) || isAbove(members[0])) return NO_RANKS;
    let start = reverse ? members.findLastIndex((member) => !isAbove(member)) + 1 : 0;
    if (!reverse) while (isBelow(members[start])) start++;
    let end = start;
    if (reverse) while (start > 0 && !isBelow(members[start - 1])) start--;
    else while (end < size && !isAbove(members[end])) end++;
    return { start, end };
  }

  walk(start: number, end: number, reverse: boolean, visit: ScoreVisitor): void {
    const member = new Slice();
    const positions = this.positions(start, end);
    for (const position of reverse ? positions.reverse() : positions) {
      if (visit(this.list.read(position, member), this.scoreAt(position)) === true) return;
    }
  }

  private insert(position: number, member: Slice, score: number): void {
    const { list } = this;
    list.insert(position, member);
    const scorePosition = list.next(position);
    list.insert(scorePosition, blankFor(score));
    writeScore(list.read(scorePosition, this.scratch), score);
  }

  private precedes(position: number, member: Slice, score: number): boolean {
    const own = this.scoreAt(position);
    return own < score || (own === score && this.list.read(position, this.scratch).compare(member) < 0);
  }

  private scoreAt(position: number): number {
    return readScore(this.list.read(this.list.next(position), this.scratch));
  }

  private after(position: number): number {
    return this.list.next(this.list.next(position));
  }

  private positionOf(rank: number): number {
    let position = 0;
    for (let i = 0; i < rank; i++) position = this.after(position);
    return position;
  }

  private positions(start: number, end: number): number[] {
    const positions: number[] = [];
    for (let position = this.positionOf(start); positions.length < end - start; position = this.after(position)) {
      positions.push(position);
    }
    return positions;
  }
}
