// A request that is kept as `Args` costs the JavaScript heap an object for every word. Packed, it is bytes outside the
// heap: the number of words, and then each word after its length.

import { Slice } from '../bytes/slice.ts';
import { Args } from './args.ts';

const LENGTH_BYTES = 4;

export const packedSizeOf = (args: Args): number => LENGTH_BYTES * (1 + args.count) + args.byteLength;

/** Writes `packedSizeOf(args)` bytes into a whole buffer. */
export function pack({ words, count }: Args, { bytes, view }: Slice, offset: number): void {
  view.setUint32(offset, count, true);
  let at = offset + LENGTH_BYTES;
  for (let i = 0; i < count; i++) {
    const word = words[i];
    view.setUint32(at, word.length, true);
    word.copyTo(bytes, view, at + LENGTH_BYTES);
    at += LENGTH_BYTES + word.length;
  }
}

/** The words borrow the buffer's bytes. */
export function unpack({ bytes, view }: Slice, offset: number): Args {
  const words = new Array<Slice>(view.getUint32(offset, true));
  let end = offset + LENGTH_BYTES;
  for (let i = 0; i < words.length; i++) {
    const start = end + LENGTH_BYTES;
    end = start + view.getUint32(end, true);
    words[i] = new Slice(bytes, view, start, end);
  }
  return new Args(words);
}

/** One request, packed into a buffer of its own at offset 0. */
export function packAlone(args: Args): Slice {
  const memory = Slice.allocate(packedSizeOf(args));
  pack(args, memory, 0);
  return memory;
}
