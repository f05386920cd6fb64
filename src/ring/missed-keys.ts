import { crc32 } from 'node:zlib';

const FILTER_BITS = 2 ** 24;

/**
 * The keys whose latest write a node did not take. Up to a limit they are kept by name. Further ones only set a bit in
 * a filter of 2 MB, which never forgets a key, but also casts doubt on the keys that share its bit.
 */
export class MissedKeys {
  readonly named = new Set<string>();
  /** Counts the keys that went to the filter, so that a repair can tell whether more came while it ran. */
  overflows = 0;
  private filter: Uint8Array | undefined = undefined;
  /** Keys that are in the filter, but were written to the node since. */
  private readonly rewritten = new Set<string>();

  constructor(private readonly limit: number) {}

  get any(): boolean {
    return this.named.size > 0 || this.overflows > 0;
  }

  has(key: string): boolean {
    return this.named.has(key) || (this.inFilter(key) && !this.rewritten.has(key));
  }

  add(key: string): void {
    this.rewritten.delete(key);
    if (this.named.size < this.limit || this.named.has(key)) {
      this.named.add(key);
      return;
    }
    const bit = crc32(key) % FILTER_BITS;
    this.filter ??= new Uint8Array(FILTER_BITS / 8);
    this.filter[bit >>> 3] |= 1 << (bit & 7);
    this.overflows++;
  }

  /** The node took a write. The key stays in doubt if it is in the filter and there is no room to note the exception. */
  noteWrite(key: string): void {
    this.named.delete(key);
    if (this.inFilter(key) && this.rewritten.size < this.limit) this.rewritten.add(key);
  }

  /** For when every key in the filter has been repaired. */
  clearFilter(): void {
    this.filter = undefined;
    this.overflows = 0;
    this.rewritten.clear();
  }

  private inFilter(key: string): boolean {
    if (!this.filter) return false;
    const bit = crc32(key) % FILTER_BITS;
    return (this.filter[bit >>> 3] & (1 << (bit & 7))) !== 0;
  }
}
