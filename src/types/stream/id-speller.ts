import type { UInt64 } from '../../base/int64.ts';
import { MAX_INTEGER_LENGTH, writeInteger } from '../../bytes/digits.ts';
import { Slice } from '../../bytes/slice.ts';
import type { StreamId } from './id.ts';

const DASH = 45;

/** A service that spells ids into one reused slice, so that XADD and long replies make no strings. */
export class IdSpeller {
  private readonly slice = Slice.from(Buffer.alloc(2 * MAX_INTEGER_LENGTH + 1));
  /** The milliseconds that stand in the slice. Ids in a row mostly share them. */
  private ms: UInt64 = -1;
  private dash = 0;

  /** Valid until the next call. */
  spell({ ms, seq }: StreamId): Slice {
    const { slice } = this;
    if (ms !== this.ms) {
      this.ms = ms;
      this.dash = writeInteger(slice.bytes, 0, ms);
      slice.bytes[this.dash] = DASH;
    }
    slice.end = writeInteger(slice.bytes, this.dash + 1, seq);
    return slice;
  }
}
