import { assertLayout } from '../base/assert.ts';

/** Blocks are aligned to this, which lets 31 bits address 16 GiB. */
export const UNIT_BYTES = 8;
/** A little under 128 KiB, so that malloc's own header does not spill into another page of memory. */
export const PAGE_BYTES = 128 * 1024 - 64;
export const CACHE_LINE_BYTES = 64;
const FINE_STEPS_UP_TO = 256;
const COARSE_STEP = 1.1;

/** Block sizes: every unit at first, then steps of a tenth, each stretched to leave no room over in a page. */
function blockSizes(): number[] {
  const sizes: number[] = [];
  for (let size = UNIT_BYTES; size <= FINE_STEPS_UP_TO; size += UNIT_BYTES) sizes.push(size);
  for (let size = FINE_STEPS_UP_TO; size < PAGE_BYTES; sizes.push(size)) {
    const perPage = Math.max(1, Math.floor(PAGE_BYTES / (size * COARSE_STEP)));
    size = Math.floor(PAGE_BYTES / perPage / UNIT_BYTES) * UNIT_BYTES;
  }
  return sizes;
}

export const BLOCK_SIZES: readonly number[] = blockSizes();

assertLayout(UNIT_BYTES === 1 << 3, 'offsets are turned into units by a shift of three bits');
assertLayout(PAGE_BYTES % UNIT_BYTES === 0 && BLOCK_SIZES.at(-1) === PAGE_BYTES, 'the largest block is a whole page');
assertLayout(BLOCK_SIZES.length <= 256, 'a size class fits in a byte');

const CLASS_BY_UNITS = new Uint8Array(PAGE_BYTES / UNIT_BYTES + 1);
for (let sizeClass = 1; sizeClass < BLOCK_SIZES.length; sizeClass++) {
  CLASS_BY_UNITS.fill(sizeClass, BLOCK_SIZES[sizeClass - 1] / UNIT_BYTES + 1, BLOCK_SIZES[sizeClass] / UNIT_BYTES + 1);
}

/** The index in BLOCK_SIZES of the smallest block that holds `bytes`, which must fit in a page. */
export const sizeClassOf = (bytes: number): number => CLASS_BY_UNITS[(bytes + UNIT_BYTES - 1) >>> 3];

/** The room that `bytes` take. */
export const blockSizeOf = (bytes: number): number => (bytes > PAGE_BYTES ? bytes : BLOCK_SIZES[sizeClassOf(bytes)]);
