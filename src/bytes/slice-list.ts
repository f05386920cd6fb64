import { NumberList } from '../base/number-list.ts';
import { Slice } from './slice.ts';

const FIRST_CHUNK_BYTES = 256;
const LARGEST_CHUNK_BYTES = 2 ** 22;
/** Each item is described by three numbers: its chunk, its start and its end. */
const NUMBERS_AN_ITEM = 3;

/** Copies of any number of byte strings, outside the JavaScript heap. */
export class SliceList {
  private readonly chunks = [Slice.allocate(FIRST_CHUNK_BYTES)];
  private readonly places = new NumberList();
  /** How much of the last chunk is taken. */
  private used = 0;

  get length(): number {
    return this.places.length / NUMBERS_AN_ITEM;
  }

  push(item: Slice): void {
    const { chunks, places } = this;
    const { length: capacity } = chunks[chunks.length - 1];
    if (this.used + item.length > capacity) {
      chunks.push(Slice.allocate(Math.max(item.length, Math.min(capacity * 4, LARGEST_CHUNK_BYTES))));
      this.used = 0;
    }
    chunks[chunks.length - 1].write(item, this.used);
    places.push(chunks.length - 1);
    places.push(this.used);
    this.used += item.length;
    places.push(this.used);
  }

  at(index: number, into = new Slice()): Slice {
    const { places } = this;
    const place = index * NUMBERS_AN_ITEM;
    const { bytes, view } = this.chunks[places.at(place)];
    return into.point(bytes, view, places.at(place + 1), places.at(place + 2));
  }
}
