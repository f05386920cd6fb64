import { untilZeroByte } from '../base/doubles.ts';
import { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { HeapGuard } from '../engine/heap-guard.ts';
import type { Reading } from '../rdb/input.ts';
import type { ModuleId, ModuleInput, ModuleOutput } from '../rdb/module-format.ts';

/** Dictionaries stand in an RDB file as one record of this name, after the keys. */
export const DICTIONARIES_RECORD: ModuleId = { name: 'scdtype00', version: 1 };

/** Of all dictionaries together. */
const MAX_WORDS = 10_000_000;
const DICTIONARY_OBJECTS = 250;
const WORD_OBJECTS = 60;

/** The sets of words that FT.SPELLCHECK can include or exclude. They belong to no key and to no index. */
export class Dictionaries {
  /** An estimate of their memory. */
  bytes = 0;
  private wordCount = 0;
  private readonly byName = new Map<string, Set<string>>();

  constructor(private readonly heap: HeapGuard) {}

  get size(): number {
    return this.byName.size;
  }

  find(name: string): ReadonlySet<string> | undefined {
    return this.byName.get(name);
  }

  entries(): Iterable<[name: string, words: ReadonlySet<string>]> {
    return this.byName;
  }

  /** Returns how many were new. If it throws, it has added none. */
  add(name: string, words: readonly string[]): number {
    const known = this.byName.get(name) ?? new Set();
    const added = new Set(words.map(untilZeroByte).filter((word) => word !== '' && !known.has(word)));
    if (added.size === 0) return 0;
    if (this.wordCount + added.size > MAX_WORDS)
      throw new ReplyError(`ERR dictionaries hold at most ${MAX_WORDS} words`);
    let bytes = known.size === 0 ? DICTIONARY_OBJECTS + name.length : 0;
    for (const word of added) bytes += WORD_OBJECTS + word.length;
    this.heap.ensureRoomToKeep(bytes, Math.max(known.size, this.size));
    for (const word of added) known.add(word);
    this.byName.set(name, known);
    this.bytes += bytes;
    this.wordCount += added.size;
    return added.size;
  }

  /** Returns how many were there. A dictionary goes with its last word. */
  delete(name: string, words: readonly string[]): number {
    const known = this.byName.get(name);
    if (!known) return 0;
    const deleted = words.map(untilZeroByte).filter((word) => known.delete(word));
    for (const word of deleted) this.bytes -= WORD_OBJECTS + word.length;
    this.wordCount -= deleted.length;
    if (known.size === 0 && this.byName.delete(name)) this.bytes -= DICTIONARY_OBJECTS + name.length;
    return deleted.length;
  }

  clear(): void {
    this.byName.clear();
    this.bytes = 0;
    this.wordCount = 0;
  }

  /** A count, then each one's name, its count of words, and each word with a score of 1. Strings end in a zero byte. */
  write(output: ModuleOutput): void {
    output.unsigned(this.size);
    for (const [name, words] of this.byName) {
      output.string(Slice.from(`${name}\0`));
      output.unsigned(words.size);
      for (const word of words) {
        output.string(Slice.from(`${word}\0`));
        output.double(1);
      }
    }
  }

  *read(input: ModuleInput): Reading<void> {
    for (let left = Number(yield* input.step(() => input.unsigned())); left > 0; left--) {
      const name = yield* input.step(() => input.string().toString().slice(0, -1));
      yield* input.steps(Number(yield* input.step(() => input.unsigned())), () => {
        const word = input.string().toString();
        input.double();
        this.add(name, [word]);
      });
    }
  }
}
