import type { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';

/**
 * The packed form of a collection that is a byte naming its encoding, then `gap` bytes for the caller to fill, then its
 * content. Undefined if that is too long.
 */
export function tagged(buffers: BufferPool, tag: number, content: Slice, gap = 0): Slice | undefined {
  if (gap + content.length >= MAX_INLINE_BYTES) return undefined;
  const packed = buffers.scratch(1 + gap + content.length);
  packed.bytes[0] = tag;
  packed.write(content, 1 + gap);
  return packed;
}
