import type { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { SEED_BYTES } from '../../store/hash-index.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import type { MemberTable } from '../shared/member-table.ts';
import { COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { tagged } from '../shared/tagged.ts';
import type { MemberRange, ScoreChange, ScoreVisitor, SortedSetEncoding, Span } from './encoding.ts';
import { IndexedScores } from './indexed.ts';
import type { SORTED_SET_EVENTS, SORTED_SET_PARAMETERS } from './names.ts';
import { PackedScores } from './packed.ts';

// Packed, a sorted set is one of these tags and the content of a `PackedScores`. A skiplist keeps its table's seed
// between the two, so that a scan can go on after it was packed.
const LISTPACK_TAG = 0;
const SKIPLIST_TAG = 1;
/** A set of so few members is packed whatever its encoding, because a table and a tree would outweigh the members. */
const MAX_PACKED_SKIPLIST_SIZE = 32;

export interface ScoreRange {
  readonly min: number;
  readonly max: number;
  readonly excludesMin: boolean;
  readonly excludesMax: boolean;
}

export type SortedSetEvent = (typeof SORTED_SET_EVENTS)[number];

/**
 * Byte strings ordered by score, then by their bytes. Ranks count from 0 at the lowest score. Every range is first turned
 * into a `Span` of ranks, which can be counted, walked or deleted. It changes its encoding when Redis would.
 */
export class SortedSetValue extends Collection<SortedSetEvent> {
  static readonly typeName = 'zset';
  private members: SortedSetEncoding;

  constructor(private readonly context: CollectionContext<(typeof SORTED_SET_PARAMETERS)[number]>) {
    super();
    this.members = new PackedScores(context.buffers);
  }

  get size(): number {
    return this.members.size;
  }

  get bytes(): number {
    return this.members.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.members.overhead;
  }

  get encoding(): SortedSetEncoding['name'] {
    return this.members.name;
  }

  override get memberTable(): MemberTable | undefined {
    return this.members instanceof IndexedScores ? this.members.table : undefined;
  }

  scoreOf(member: Slice): number | undefined {
    return this.members.scoreOf(member);
  }

  rankOf(member: Slice): number | undefined {
    return this.members.rankOf(member);
  }

  /** Chooses the encoding ahead of adding `count` members. */
  expect(count: number, longestMember = 0): void {
    if (!this.fitsListpack(count, longestMember)) this.convert('skiplist');
  }

  /** Adds a member or changes its score, which must not be NaN. The member must not be borrowed from this set. */
  set(member: Slice, score: number): ScoreChange {
    if (this.members instanceof PackedScores) {
      const fits = this.fitsListpack(this.size + 1, member.length) || this.scoreOf(member) !== undefined;
      if (fits) return this.members.set(member, withoutNegativeZero(score));
      this.convert('skiplist');
    }
    return this.members.set(member, score);
  }

  /** Returns whether the member was there. */
  delete(member: Slice): boolean {
    return this.members.delete(member);
  }

  deleteSpan({ start, end }: Span): void {
    if (end - start === this.size) this.members = new PackedScores(this.context.buffers);
    else this.members.deleteRanks(start, end);
  }

  spanOfScores({ min, max, excludesMin, excludesMax }: ScoreRange): Span {
    const start = this.members.countBelow(min, excludesMin);
    return { start, end: Math.max(start, this.members.countBelow(max, !excludesMax)) };
  }

  /** `reverse` is the direction in which the span will be walked. It matters only if the scores are not all equal. */
  spanOfMembers(range: MemberRange, reverse = false): Span {
    return this.members.spanOfMembers(range, reverse);
  }

  walk({ start, end }: Span, reverse: boolean, visit: ScoreVisitor): void {
    this.members.walk(start, end, reverse, visit);
  }

  /** Visits the members from the lowest score to the highest. */
  forEach(visit: (member: Slice, score: number) => void): void {
    this.members.walk(0, this.size, false, (member, score) => void visit(member, score));
  }

  /** `forEach` that stops at the first member to pass `test`, and tells whether one did. */
  some(test: (member: Slice, score: number) => boolean): boolean {
    let passed = false;
    this.members.walk(0, this.size, false, (member, score) => {
      passed = test(member, score);
      return passed;
    });
    return passed;
  }

  /** Visits about `count` members, and returns the next cursor or 0. A `listpack` gives all at once. */
  scan(cursor: number, count: number, visit: (member: Slice, score: number) => void): number {
    if (this.members instanceof IndexedScores) return this.members.scan(cursor, count, visit);
    this.forEach(visit);
    return 0;
  }

  /** Takes an encoding, whatever the limits say. */
  convert(encoding: SortedSetEncoding['name']): void {
    if (encoding !== this.encoding) this.members = this.copyInto(this.emptyEncoding(encoding));
  }

  /** Becomes a `listpack` if the limits allow that. */
  compact(): void {
    if (this.encoding === 'listpack' || this.some((member) => !this.fitsListpack(this.size, member.length))) return;
    const packed = new PackedScores(this.context.buffers);
    this.forEach((member, score) => packed.append(member, withoutNegativeZero(score)));
    this.members = packed;
  }

  clone(): SortedSetValue {
    const copy = new SortedSetValue(this.context);
    copy.members = this.copyInto(this.emptyEncoding(this.encoding));
    return copy;
  }

  pack(): Slice | undefined {
    const { members } = this;
    const { buffers } = this.context;
    if (members instanceof PackedScores) return tagged(buffers, LISTPACK_TAG, members.list.content());
    if (this.size > MAX_PACKED_SKIPLIST_SIZE || this.some((member) => member.length > MAX_INLINE_BYTES))
      return undefined;
    const { list } = this.copyInto(new PackedScores(buffers));
    const packed = tagged(buffers, SKIPLIST_TAG, list.content(), SEED_BYTES);
    list.release();
    if (packed) this.memberTable?.index.saveSeed(packed.range(1));
    return packed;
  }

  unpack(packed: Slice): void {
    const { list } = this.members as PackedScores;
    if (packed.at(0) === LISTPACK_TAG) return list.load(packed.range(1));
    list.load(packed.range(1 + SEED_BYTES));
    const indexed = new IndexedScores(this.context.random);
    indexed.table.index.restoreSeed(packed.range(1));
    this.members = this.copyInto(indexed);
    list.release();
  }

  release(): void {
    if (this.members instanceof PackedScores) this.members.list.release();
  }

  private fitsListpack(size: number, memberLength: number): boolean {
    const { limits } = this.context;
    return size <= limits['zset-max-listpack-entries'] && memberLength <= limits['zset-max-listpack-value'];
  }

  private emptyEncoding(encoding: SortedSetEncoding['name']): SortedSetEncoding {
    return encoding === 'listpack' ? new PackedScores(this.context.buffers) : new IndexedScores(this.context.random);
  }

  private copyInto<Target extends SortedSetEncoding>(target: Target): Target {
    this.forEach((member, score) => target.append(member, score));
    return target;
  }
}

/** Redis's listpack keeps a whole score as an integer, so clients read back 0 for -0. */
const withoutNegativeZero = (score: number): number => score + 0;
