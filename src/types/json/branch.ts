// A large array or object is not kept as one text, because every lookup would scan it and every edit would copy it. A
// branch keeps the text of each child apart, with a table of where they are, and an object's names in a hash table. A
// child that is large itself is a branch in turn.
//
// Text is never overwritten. A changed child is appended, and when the memory is full, the live children move to a new
// one. So a `JsonNode` from before an edit can still tell its name.

import type { Random } from '../../base/random.ts';
import { NO_MEMORY } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { longestTextAt } from './limits.ts';
import { NameTable } from './name-table.ts';
import { COLON, COMMA, endOfString, endOfValue, OPEN_OBJECT, opensContainer } from './text.ts';

const GROWTH = 1.5;
const SPARE_BYTES = 256;
const SPARE_CHILDREN = 8;
/** Stands in the memory for a child that is a branch. No value's text starts with it. */
const PLACEHOLDER = 0x7f;

/** What all the branches of one document add up to. */
export class Totals {
  branches = 0;
  /** The length of the document's text, give or take a few bytes for each branch. */
  textBytes = 0;
  memoryBytes = 0;

  constructor(readonly random: Random) {}
}

/** Whether a value at this depth of a document is to be kept as a branch. */
export const isBranchText = (text: Slice, depth: number): boolean =>
  text.length > longestTextAt(depth) && opensContainer(text.at(0));

export class Branch {
  /** Its first byte as text. */
  opening: number;
  count = 0;
  /** The children's texts. That of a member is `"name":value`. */
  memory = NO_MEMORY;
  private usedBytes = 0;
  private liveBytes = 0;
  /** Where each child starts and ends in `memory`. */
  private bounds = new Uint32Array(0);
  private readonly names: NameTable | undefined;
  /** The children that are branches, by where they start. */
  private branches: Map<number, Branch> | undefined = undefined;
  /** Its share of `totals`. */
  private countedText = 0;
  private countedMemory = 0;

  private constructor(
    opening: number,
    private readonly depth: number,
    private readonly totals: Totals,
  ) {
    this.opening = opening;
    this.names = opening === OPEN_OBJECT ? new NameTable(this, totals.random) : undefined;
    totals.branches++;
  }

  /** Takes a copy of the text of an array or object that is not empty. */
  static from(text: Slice, depth: number, totals: Totals): Branch {
    const branch = new Branch(text.at(0), depth, totals);
    branch.fill(text, text.start);
    return branch;
  }

  startOf(position: number): number {
    return this.bounds[position * 2];
  }

  endOf(position: number): number {
    return this.bounds[position * 2 + 1];
  }

  branchAt(position: number): Branch | undefined {
    return this.branches?.get(this.startOf(position));
  }

  /** With its quotes, as are all names here. */
  nameAt(position: number): Slice {
    const start = this.startOf(position);
    return this.memory.range(start, endOfString(this.memory.bytes, start));
  }

  /** It is -1 if there is no such member. */
  positionOf(name: Slice): number {
    return this.names?.find(name) ?? -1;
  }

  /** The memory that it takes with all the branches below it. */
  get bytes(): number {
    let bytes = this.countedMemory;
    for (const branch of this.branches?.values() ?? []) bytes += branch.bytes;
    return bytes;
  }

  replace(position: number, text: Slice): void {
    const name = this.names && this.nameAt(position);
    this.vacate(position);
    this.put(position, name, this.stored(text));
    this.settle();
  }

  addMember(name: Slice, text: Slice): void {
    this.openGap(this.count, 1);
    this.put(this.count - 1, name, this.stored(text));
    this.names?.set(name, this.count - 1);
    this.settle();
  }

  /** The last member takes its place. */
  removeMember(position: number): void {
    const last = this.count - 1;
    this.names?.delete(this.nameAt(position));
    if (position < last) this.names?.set(this.nameAt(last), position);
    this.vacate(position);
    this.bounds.copyWithin(position * 2, last * 2, last * 2 + 2);
    this.count--;
    this.settle();
  }

  insertItems(position: number, texts: readonly Slice[]): void {
    this.openGap(position, texts.length);
    for (const [index, text] of texts.entries()) this.put(position + index, undefined, this.stored(text));
    this.settle();
  }

  /** Removes the items from `first` up to `end` for which `isRemoved` holds. */
  removeItems(first: number, end: number, isRemoved: (position: number) => boolean): void {
    const { bounds } = this;
    let kept = first;
    for (let position = first; position < end; position++) {
      if (isRemoved(position)) this.vacate(position);
      else bounds.copyWithin(kept++ * 2, position * 2, position * 2 + 2);
    }
    bounds.copyWithin(kept * 2, end * 2, this.count * 2);
    this.count -= end - kept;
    this.settle();
  }

  /** Reads the children of the container at `opening`, and returns where it ends. */
  private fill(source: Slice, opening: number): number {
    const { bytes, view } = source;
    const value = new Slice();
    let at = opening;
    do {
      const name = this.names && new Slice(bytes, view, at + 1, endOfString(bytes, at + 1));
      const start = (name ? name.end : at) + 1;
      at = endOfValue(bytes, start, start + longestTextAt(this.depth + 1));
      const branch = at < 0 ? new Branch(bytes[start], this.depth + 1, this.totals) : undefined;
      if (branch) at = branch.fill(source, start);
      this.openGap(this.count, 1);
      this.put(this.count - 1, name, branch ?? value.point(bytes, view, start, at));
      if (name) this.names?.set(name, this.count - 1);
    } while (bytes[at] === COMMA);
    this.move(0);
    this.resizeBounds(this.count);
    this.settle();
    return at + 1;
  }

  private stored(text: Slice): Slice | Branch {
    return isBranchText(text, this.depth + 1) ? Branch.from(text, this.depth + 1, this.totals) : text;
  }

  /** Adds vacant positions. */
  private openGap(position: number, count: number): void {
    const needed = this.count + count;
    if (needed * 2 > this.bounds.length) this.resizeBounds(Math.floor(needed * GROWTH) + SPARE_CHILDREN);
    if (position < this.count) this.bounds.copyWithin((position + count) * 2, position * 2, this.count * 2);
    for (let index = position * 2; index < (position + count) * 2; index++) this.bounds[index] = 0;
    this.count = needed;
  }

  /** Fills a vacant position. */
  private put(position: number, name: Slice | undefined, value: Slice | Branch): void {
    const nameBytes = name ? name.length + 1 : 0;
    const length = nameBytes + (value instanceof Branch ? 1 : value.length);
    if (this.usedBytes + length > this.memory.length) this.move(length + this.spareBytes);
    const { memory, usedBytes: start } = this;
    if (name) {
      memory.write(name, start);
      memory.bytes[start + name.length] = COLON;
    }
    if (value instanceof Branch) {
      memory.bytes[start + nameBytes] = PLACEHOLDER;
      this.branches ??= new Map();
      this.branches.set(start, value);
    } else memory.write(value, start + nameBytes);
    this.bounds[position * 2] = start;
    this.bounds[position * 2 + 1] = start + length;
    this.usedBytes += length;
    this.liveBytes += length;
  }

  private vacate(position: number): void {
    this.branchAt(position)?.leaveTotals();
    this.branches?.delete(this.startOf(position));
    this.liveBytes -= this.endOf(position) - this.startOf(position);
    this.bounds[position * 2] = this.bounds[position * 2 + 1] = 0;
  }

  private get spareBytes(): number {
    return Math.floor(this.liveBytes * (GROWTH - 1)) + SPARE_BYTES;
  }

  /** Moves the live children to new memory with that much room after them. */
  private move(room: number): void {
    const { bounds, memory: old, branches } = this;
    this.memory = Slice.from(Buffer.allocUnsafeSlow(this.liveBytes + room));
    if (this.liveBytes === this.usedBytes) return this.memory.write(old.range(0, this.usedBytes));
    this.branches = branches && new Map();
    this.usedBytes = 0;
    const child = new Slice();
    for (let index = 0; index < this.count * 2; index += 2) {
      if (bounds[index + 1] === 0) continue;
      const branch = branches?.get(bounds[index]);
      if (branch) this.branches?.set(this.usedBytes, branch);
      this.memory.write(child.point(old.bytes, old.view, bounds[index], bounds[index + 1]), this.usedBytes);
      bounds[index] = this.usedBytes;
      this.usedBytes += child.length;
      bounds[index + 1] = this.usedBytes;
    }
  }

  private resizeBounds(children: number): void {
    const resized = new Uint32Array(children * 2);
    resized.set(this.bounds.subarray(0, this.count * 2));
    this.bounds = resized;
  }

  /** After a change: gives up memory that is mostly unused, and brings the totals up to date. */
  private settle(): void {
    if (this.memory.length > this.liveBytes * 3 + SPARE_BYTES * 4) this.move(this.spareBytes);
    if (this.bounds.length > (this.count + SPARE_CHILDREN) * 8) this.resizeBounds(this.count * 2);
    this.countAs(this.liveBytes + this.count, this.memory.length + this.bounds.byteLength + (this.names?.bytes ?? 0));
  }

  private countAs(textBytes: number, memoryBytes: number): void {
    this.totals.textBytes += textBytes - this.countedText;
    this.totals.memoryBytes += memoryBytes - this.countedMemory;
    this.countedText = textBytes;
    this.countedMemory = memoryBytes;
  }

  private leaveTotals(): void {
    this.totals.branches--;
    this.countAs(0, 0);
    for (const branch of this.branches?.values() ?? []) branch.leaveTotals();
  }
}
