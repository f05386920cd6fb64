import type { BufferPool } from '../../resp/buffer-pool.ts';
import type { Slice } from '../../resp/slice.ts';
import { MAX_INLINE_BYTES } from '../records.ts';

/** The packed form of a collection that is a byte naming its encoding, then its content. Undefined if that is too long. */
export function tagged(buffers: BufferPool, tag: number, content: Slice): Slice | undefined {
  if (content.length >= MAX_INLINE_BYTES) return undefined;
  const packed = buffers.scratch(1 + content.length);
  packed.bytes[0] = tag;
  packed.write(content, 1);
  return packed;
}
