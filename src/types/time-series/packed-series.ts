import type { Int64 } from '../../base/int64.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import { type Chunk, PACKED_FIELD_BYTES, type Sample, SPARE_BYTES } from './chunk.ts';
import { Packer, Unpacker } from './fields.ts';
import { emptyChunk } from './samples.ts';
import { MAX_PACKED_BYTES } from './series.ts';
import { minus } from './time.ts';

/** Its record grows by this much more than it must, so that it does not move for every sample. */
const GROWTH_BYTES = 32;

/**
 * Appends a sample to what `TimeSeries.pack` wrote, where it lies. Samples that are spread over many series nearly
 * always find theirs packed, and unpacking and packing it again would cost more than the rest of the command.
 */
export class PackedSeries {
  private readonly chunk: Chunk;
  private readonly ignoreMaxTimeDiff: Int64;
  private readonly length: number;
  private readonly chunkAt: number;

  constructor(packed: Slice, buffers: BufferPool) {
    const unpacker = new Unpacker(packed);
    this.length = packed.length;
    this.chunk = emptyChunk(buffers, unpacker.count() === 1, unpacker.count());
    unpacker.unsigned(); // retention
    unpacker.unsigned(); // duplicatePolicy
    this.ignoreMaxTimeDiff = unpacker.unsigned();
    unpacker.double(); // ignoreMaxValueDiff
    unpacker.skipText(); // labels
    if (unpacker.count() === 1) unpacker.skipText(); // source
    const hasRules = unpacker.count() > 0;
    this.chunkAt = unpacker.position;
    // With rules the chunk stays empty, and so takes no sample.
    if (!hasRules) this.chunk.unpackFields(unpacker);
  }

  /** False if there may be more to do: for a rule, a first or late sample, IGNORE, or a chunk that is nearly full. */
  canAppend(time: Int64): boolean {
    const { count, lastTime, dataBytes, size } = this.chunk;
    const fits = dataBytes + SPARE_BYTES <= size && this.neededLength <= MAX_PACKED_BYTES;
    return count > 0 && fits && minus(time, lastTime) > this.ignoreMaxTimeDiff;
  }

  /** The length that its bytes must have for `append`. */
  get lengthToAppend(): number {
    return this.neededLength <= this.length ? this.length : this.neededLength + GROWTH_BYTES;
  }

  append(packed: Slice, { time, value }: Sample): void {
    const { chunk, chunkAt } = this;
    chunk.memory = packed.range(chunkAt + PACKED_FIELD_BYTES);
    chunk.append(time, value, false);
    chunk.packFields(new Packer(packed, chunkAt));
  }

  private get neededLength(): number {
    return this.chunkAt + PACKED_FIELD_BYTES + this.chunk.usedBytes + SPARE_BYTES;
  }
}
