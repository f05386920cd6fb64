import { Slice } from '../resp/slice.ts';
import { ValueObject } from './collection.ts';

/** A string with a buffer of its own. */
export class LargeString extends ValueObject {
  content: Slice;

  /** Its bytes are undefined at first. */
  constructor(length: number) {
    super();
    this.content = Slice.from(Buffer.allocUnsafeSlow(length));
  }

  /** Keeps the content. Room to spare makes repeated appends take linear time. */
  grow(length: number): void {
    if (length > this.content.bytes.length) {
      const roomier = Slice.from(Buffer.allocUnsafeSlow(Math.ceil(length * 1.25)));
      roomier.write(this.content);
      this.content = roomier;
    }
    this.content.end = length;
  }
}
