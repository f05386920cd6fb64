import { writeLatin1 } from '../../bytes/digits.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Lua } from '../lua/lua.ts';

const KEPT_BYTES = 16 * 1024;

/** Builds one Lua string at a time, of no more than Lua's memory could hold. */
export class ByteWriter {
  length = 0;
  private readonly kept = Slice.from(Buffer.allocUnsafeSlow(KEPT_BYTES));
  private store = this.kept;
  private readonly borrowed = new Slice();

  constructor(private readonly lua: Lua) {}

  /** Replaced by `extend`. */
  get view(): DataView {
    return this.store.view;
  }

  begin(): void {
    this.length = 0;
    this.store = this.kept;
  }

  /** Adds `count` bytes for the caller to fill, and returns where they start. */
  extend(count: number): number {
    const at = this.length;
    if (at + count > this.store.end) this.grow(at + count);
    this.length += count;
    return at;
  }

  byte(value: number): void {
    const at = this.extend(1);
    this.store.bytes[at] = value;
  }

  fill(value: number, count: number): void {
    const at = this.extend(count);
    this.store.bytes.fill(value, at, at + count);
  }

  text(text: string): void {
    const at = this.extend(text.length);
    writeLatin1(this.store.bytes, at, text);
  }

  /** Copies from Lua's memory. */
  range(start: number, length: number): void {
    const at = this.extend(length);
    const { lua, store } = this;
    this.borrowed.point(lua.bytes, lua.view, start, start + length).copyTo(store.bytes, store.view, at);
  }

  /** Pushes the string, and returns the count of results. */
  push(): number {
    this.lua.pushSlice(this.borrowed.point(this.store.bytes, this.store.view, 0, this.length));
    this.begin();
    return 1;
  }

  private grow(needed: number): void {
    const limit = this.lua.module.allowance / 2;
    if (needed > limit) this.lua.failForMemory();
    const larger = Slice.allocate(Math.min(needed * 2, Math.floor(limit)));
    larger.write(this.store.range(0, this.length));
    this.store = larger;
  }
}
