import { murmurHash64, type Word64 } from '../../bytes/murmur.ts';
import type { Slice } from '../../bytes/slice.ts';
import { Sketch } from './sketch.ts';

// A scalable Bloom filter (Almeida and others, 2007). When its newest layer is at capacity it gets a larger one with
// half the error rate, so that the rates of all layers add up to less than the one that was asked for.

const SEED_HIGH = 0xc6a4a793;
const SEED_LOW = 0x5bd1e995;
/** Redis's constant for (ln 2)², which differs from the nearest double in its last digits. */
const LN2_SQUARED = 0.480453013918201;
const WORD_BYTES = 8;
const NUMBERS_A_LAYER = 5;

export interface BloomLayer {
  readonly capacity: number;
  readonly errorRate: number;
  readonly bitsPerItem: number;
  readonly hashes: number;
  /** A multiple of 8. */
  readonly bytes: number;
  items: number;
}

export function planLayer(capacity: number, errorRate: number): BloomLayer {
  const bitsPerItem = -Math.log(errorRate) / LN2_SQUARED;
  const bytes = Math.ceil(Math.max(1, Math.floor(capacity * bitsPerItem)) / 64) * WORD_BYTES;
  return { capacity, errorRate, bitsPerItem, hashes: Math.ceil(Math.LN2 * bitsPerItem), bytes, items: 0 };
}

/** An item's bits in a layer are at `first + i * step`, modulo 2^64 and then modulo the layer's size. */
export interface BloomHash {
  readonly first: Word64;
  readonly step: Word64;
}

export function bloomHashOf(item: Slice): BloomHash {
  const first = murmurHash64(item, SEED_HIGH, SEED_LOW);
  return { first, step: murmurHash64(item, first.high, first.low) };
}

/** Tells whether all of an item's bits were set. With `sets`, they are afterwards. */
function probe({ bytes, length }: Slice, hashes: number, { first, step }: BloomHash, sets: boolean): boolean {
  const words = (length / WORD_BYTES) >>> 0;
  let { high, low } = first;
  for (let i = 0; i < hashes; i++) {
    // The low 6 bits choose a bit in a word. The other 58 are reduced in two steps, which doubles hold exactly because
    // a layer has at most 2^27 words.
    const rest = ((high >>> 0) % words) * 2 ** 26 + (low >>> 6);
    const at = ((rest - Math.floor(rest / words) * words) << 3) | ((low >>> 3) & 7);
    const bit = 1 << (low & 7);
    if (sets) bytes[at] |= bit;
    else if ((bytes[at] & bit) === 0) return false;
    low = (low + step.low) | 0;
    high = (high + step.high + (low >>> 0 < step.low >>> 0 ? 1 : 0)) | 0;
  }
  return true;
}

export class BloomFilter extends Sketch {
  /** Oldest first. Each has its bits in the block of the same index. */
  readonly layers: BloomLayer[] = [];
  items = 0;
  scales = true;
  expansion = 0;

  get isFull(): boolean {
    const { items, capacity } = this.newest;
    return items >= capacity;
  }

  get nextLayer(): BloomLayer {
    const { capacity, errorRate } = this.newest;
    return planLayer(capacity * this.expansion, errorRate / 2);
  }

  /** Returns its bits, which are all 0. */
  addLayer(layer: BloomLayer): Slice {
    const bits = this.addBlock(layer.bytes);
    this.layers.push(layer);
    return bits;
  }

  has(hash: BloomHash): boolean {
    const { layers, blocks } = this;
    for (let i = layers.length - 1; i >= 0; i--) if (probe(blocks[i], layers[i].hashes, hash, false)) return true;
    return false;
  }

  insert(hash: BloomHash): void {
    const { newest, blocks } = this;
    probe(blocks[blocks.length - 1], newest.hashes, hash, true);
    newest.items++;
    this.items++;
  }

  protected get numbers(): number[] {
    const numbers = [this.items, Number(this.scales), this.expansion];
    for (const layer of this.layers) {
      numbers.push(layer.capacity, layer.errorRate, layer.bitsPerItem, layer.hashes, layer.items);
    }
    return numbers;
  }

  protected restore([total, scales, expansion, ...ofLayers]: readonly number[]): void {
    this.items = total;
    this.scales = scales === 1;
    this.expansion = expansion;
    for (const [index, { length: bytes }] of this.blocks.entries()) {
      const from = index * NUMBERS_A_LAYER;
      const [capacity, errorRate, bitsPerItem, hashes, items] = ofLayers.slice(from, from + NUMBERS_A_LAYER);
      this.layers.push({ capacity, errorRate, bitsPerItem, hashes, bytes, items });
    }
  }

  private get newest(): BloomLayer {
    return this.layers[this.layers.length - 1];
  }
}
