import type { Call } from '../engine/call.ts';
import { fullNameOf } from '../faults/rule.ts';

export const MOST_RECORDED = 1_000_000;
/** The oldest commands go once the record holds more than this. */
const MOST_BYTES = 64 * 2 ** 20;
/** It shares the heap with the tests, and must not be why that is full. */
const MOST_SHARE_OF_HEAP = 1 / 8;
/** One command is cut off after this much. */
const MOST_BYTES_A_COMMAND = 2 ** 20;
/** What an entry and a word cost beside their bytes. */
const BYTES_AN_ENTRY = 256;
const BYTES_A_WORD = 24;

interface Entry {
  readonly fullName: string;
  readonly words: readonly string[];
  readonly bytes: number;
}

function entryOf({ command, args }: Call): Entry {
  const words = command.definition.name.split(' ');
  let bytes = 0;
  while (words.length < args.count && bytes < MOST_BYTES_A_COMMAND) {
    const word = args.at(words.length);
    const length = Math.min(word.length, MOST_BYTES_A_COMMAND - bytes);
    words.push(word.bytes.toString('utf8', word.start, word.start + length));
    bytes += length + BYTES_A_WORD;
  }
  return { fullName: command.name.toLowerCase(), words, bytes };
}

/** The latest requests to one server, or to all nodes of a cluster. */
export class CommandRecord {
  /** By serial number. */
  private readonly entries = new Map<number, Entry>();
  private oldest = 0;
  private bytes = 0;

  constructor(readonly capacity: number) {}

  add(call: Call): void {
    const { entries } = this;
    const entry = entryOf(call);
    entries.set(this.oldest + entries.size, entry);
    this.bytes += entry.bytes;
    const mostHeapBytes = call.engine.heap.limit * MOST_SHARE_OF_HEAP;
    const isTooLarge = (): boolean =>
      this.bytes > MOST_BYTES || this.bytes + entries.size * BYTES_AN_ENTRY > mostHeapBytes;
    while (entries.size > this.capacity || isTooLarge()) {
      this.bytes -= entries.get(this.oldest)?.bytes ?? 0;
      entries.delete(this.oldest++);
    }
  }

  list(command: string | undefined): string[][] {
    const wanted = command === undefined ? '' : `${fullNameOf(command)}|`;
    const entries = [...this.entries.values()].filter(({ fullName }) => `${fullName}|`.startsWith(wanted));
    return entries.map(({ words }) => [...words]);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }
}
