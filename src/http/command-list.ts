import { Slice } from '../bytes/slice.ts';
import type { HeapGuard } from '../engine/heap-guard.ts';
import { Args } from '../resp/args.ts';
import { MAX_COMMANDS, MAX_WORDS } from './limits.ts';
import { tooLarge } from './refusal.ts';

const WORDS_A_HEAP_CHECK = 4096;

/** The commands of one request, as ranges of one buffer. A word is an object only while its command runs. */
export class CommandList {
  /** The start and the end of each word. Small integers in an array take four or eight bytes each. */
  private readonly bounds: number[] = [];
  /** For each command, the index in `bounds` at which the next one starts. */
  private readonly ends: number[] = [];
  private readonly args = new Args();

  constructor(
    readonly store: Slice,
    private readonly heap?: HeapGuard,
  ) {}

  /** A list of one command. */
  static of(words: readonly Buffer[]): CommandList {
    const list = new CommandList(Slice.from(Buffer.concat(words)));
    let end = 0;
    for (const { length } of words) {
      list.addWord(end, end + length);
      end += length;
    }
    list.endCommand();
    return list;
  }

  get length(): number {
    return this.ends.length;
  }

  addWord(start: number, end: number): void {
    const words = this.bounds.push(start, end) / 2;
    if (words > MAX_WORDS) throw tooLarge(`a request may have ${MAX_WORDS} arguments`);
    if (words % WORDS_A_HEAP_CHECK === 0) this.heap?.ensureRoomForWords(words);
  }

  endCommand(): void {
    if (this.ends.push(this.bounds.length) > MAX_COMMANDS)
      throw tooLarge(`a request may have ${MAX_COMMANDS} commands`);
  }

  /** The result is borrowed until the next call. */
  at(index: number): Args {
    const { args, bounds, store } = this;
    const first = index === 0 ? 0 : this.ends[index - 1];
    args.count = (this.ends[index] - first) / 2;
    for (let i = 0; i < args.count; i++) {
      args.words[i] ??= new Slice();
      args.words[i].point(store.bytes, store.view, bounds[first + 2 * i], bounds[first + 2 * i + 1]);
    }
    return args;
  }
}
