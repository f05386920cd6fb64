import { assertLayout } from '../../base/assert.ts';
import { NO_MEMORY } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { CACHE_LINE_BYTES } from '../../store/size-classes.ts';

// A set or a hash may have millions of members, and a JavaScript string for each would fill the heap. So members are
// records that are appended to large buffers, called chunks. Removing a member only marks its record as dead. Once
// under half of a chunk is live, its live records are appended anew and the chunk is dropped, which bounds both the
// waste and the pause. The owner is told where each record went.

// A location is a chunk's number and an offset in units of 4 bytes. Chunk 0 does not exist, so no location is 0.
const OFFSET_BITS = 16;
const LARGEST_CHUNK = 4 << OFFSET_BITS;
const SMALLEST_CHUNK = 512;
/** Up to this size the last chunk grows, because the objects of several small ones would cost as much as their records. */
const LARGEST_GROWING_CHUNK = 32 * 1024;
const MAX_CHUNKS = 2 ** (31 - OFFSET_BITS);

// A record is three 32-bit words, the member and the value. Id 0 marks a dead one.
const ID = 0;
const MEMBER_LENGTH = 4;
const VALUE_LENGTH = 8;
const HEADER_BYTES = 12;

assertLayout(
  LARGEST_CHUNK <= 4 << OFFSET_BITS && LARGEST_GROWING_CHUNK <= LARGEST_CHUNK,
  'every offset in a chunk fits in a location',
);
assertLayout(MAX_CHUNKS * 2 ** OFFSET_BITS <= 2 ** 31, 'a location is a positive 32-bit integer, as the index needs');
assertLayout(HEADER_BYTES === VALUE_LENGTH + 4, "the member starts where the header's last word ends");

const chunkOf = (location: number): number => location >>> OFFSET_BITS;
const offsetOf = (location: number): number => (location & ((1 << OFFSET_BITS) - 1)) << 2;
const recordBytes = (contentBytes: number): number => (HEADER_BYTES + contentBytes + 3) & ~3;

/** The records of one large collection, outside the JavaScript heap. */
export class MemberLog {
  /** The size of all chunks. */
  bytes = 0;
  /** Each slice covers the part of its buffer that was written. */
  private readonly chunks = [NO_MEMORY];
  private readonly liveBytes = [0];
  private readonly freeNumbers: number[] = [];
  private tail = 0;

  constructor(private readonly moved: (from: number, to: number) => void) {}

  get chunkCount(): number {
    return this.chunks.length - 1 - this.freeNumbers.length;
  }

  append(id: number, member: Slice, value: Slice): number {
    const size = recordBytes(member.length + value.length);
    if (this.chunks[this.tail].end + size > this.chunks[this.tail].bytes.length) this.makeRoom(size);
    const chunk = this.chunks[this.tail];
    const offset = chunk.end;
    chunk.view.setInt32(offset + ID, id, true);
    chunk.view.setInt32(offset + MEMBER_LENGTH, member.length, true);
    chunk.view.setInt32(offset + VALUE_LENGTH, value.length, true);
    chunk.write(member, offset + HEADER_BYTES);
    chunk.write(value, offset + HEADER_BYTES + member.length);
    chunk.end += size;
    this.liveBytes[this.tail] += size;
    return (this.tail << OFFSET_BITS) | (offset >>> 2);
  }

  /** Other records may move. */
  free(location: number): void {
    const number = chunkOf(location);
    this.chunks[number].view.setInt32(offsetOf(location) + ID, 0, true);
    this.liveBytes[number] -= this.sizeAt(location);
    if (this.liveBytes[number] * 2 < this.chunks[number].end) this.evacuate(number);
  }

  id(location: number): number {
    return this.word(location, ID);
  }

  /** Reads the two cache lines that a small record spans. */
  prefetch(location: number): number {
    const { view, end } = this.chunks[chunkOf(location)];
    const offset = offsetOf(location);
    return view.getUint8(offset) ^ view.getUint8(Math.min(offset + CACHE_LINE_BYTES, end) - 1);
  }

  holds(location: number, member: Slice): boolean {
    if (this.word(location, MEMBER_LENGTH) !== member.length) return false;
    return member.standsAt(this.chunks[chunkOf(location)].view, offsetOf(location) + HEADER_BYTES);
  }

  member(location: number, into: Slice): Slice {
    return this.range(location, 0, this.word(location, MEMBER_LENGTH), into);
  }

  value(location: number, into: Slice): Slice {
    return this.range(location, this.word(location, MEMBER_LENGTH), this.word(location, VALUE_LENGTH), into);
  }

  private range(location: number, from: number, length: number, into: Slice): Slice {
    const { bytes, view } = this.chunks[chunkOf(location)];
    const start = offsetOf(location) + HEADER_BYTES + from;
    return into.point(bytes, view, start, start + length);
  }

  private word(location: number, field: number): number {
    return this.chunks[chunkOf(location)].view.getInt32(offsetOf(location) + field, true);
  }

  private sizeAt(location: number): number {
    return recordBytes(this.word(location, MEMBER_LENGTH) + this.word(location, VALUE_LENGTH));
  }

  private makeRoom(recordSize: number): void {
    // Only a `free` drops a chunk otherwise, and a tail without live records will see none.
    if (this.tail !== 0 && this.liveBytes[this.tail] === 0) this.drop(this.tail);
    const { end } = this.chunks[this.tail];
    const grown = end + Math.max(SMALLEST_CHUNK, recordSize, end >> 2);
    if (this.tail !== 0 && grown <= LARGEST_GROWING_CHUNK) this.growTail(grown);
    else this.addChunk(recordSize);
  }

  /** Records keep their offsets, and so their locations. */
  private growTail(bytes: number): void {
    const old = this.chunks[this.tail];
    const chunk = Slice.from(Buffer.allocUnsafeSlow(bytes));
    chunk.write(old);
    chunk.end = old.end;
    this.bytes += bytes - old.bytes.length;
    this.chunks[this.tail] = chunk;
  }

  private addChunk(recordSize: number): void {
    if (this.freeNumbers.length === 0 && this.chunks.length === MAX_CHUNKS)
      throw new RangeError('the collection is full');
    const usual = Math.min(LARGEST_CHUNK, Math.max(SMALLEST_CHUNK, recordSize * 4, Math.floor(this.bytes / 4)));
    const chunk = Slice.from(Buffer.allocUnsafeSlow(recordSize > LARGEST_CHUNK / 2 ? recordSize : usual));
    this.bytes += chunk.length;
    chunk.end = 0;
    this.tail = this.freeNumbers.pop() ?? this.chunks.length;
    this.chunks[this.tail] = chunk;
    this.liveBytes[this.tail] = 0;
  }

  private evacuate(number: number): void {
    const chunk = this.chunks[number];
    if (number === this.tail) {
      // The tail's free room is worth keeping until most of it has been used.
      if (chunk.end * 2 < chunk.bytes.length) return;
      this.tail = 0;
    }
    const member = new Slice();
    const value = new Slice();
    for (let offset = 0; offset < chunk.end; ) {
      const location = (number << OFFSET_BITS) | (offset >>> 2);
      const id = this.id(location);
      if (id !== 0) this.moved(location, this.append(id, this.member(location, member), this.value(location, value)));
      offset += this.sizeAt(location);
    }
    this.drop(number);
  }

  private drop(number: number): void {
    if (number === this.tail) this.tail = 0;
    this.bytes -= this.chunks[number].bytes.length;
    this.chunks[number] = NO_MEMORY;
    this.freeNumbers.push(number);
  }
}
