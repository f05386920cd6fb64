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

/** Every command of a test is recorded and few are ever listed, so an entry is as little work as it can be. */
interface Entry {
  /** Such as `CLIENT ID`. */
  readonly name: string;
  readonly args: readonly string[];
  readonly bytes: number;
}

function entryOf({ command, args: { words, count } }: Call): Entry {
  const args: string[] = [];
  let bytes = 0;
  for (let at = command.nameWords; at < count && bytes < MOST_BYTES_A_COMMAND; at++) {
    const { bytes: buffer, start, end } = words[at];
    const length = Math.min(end - start, MOST_BYTES_A_COMMAND - bytes);
    args.push(buffer.toString('utf8', start, start + length));
    bytes += length + BYTES_A_WORD;
  }
  return { name: command.definition.name, args, bytes };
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
    while (entries.size > this.capacity || this.isTooLargeFor(call)) {
      this.bytes -= entries.get(this.oldest)?.bytes ?? 0;
      entries.delete(this.oldest++);
    }
  }

  list(command: string | undefined): string[][] {
    const wanted = command === undefined ? '' : `${fullNameOf(command)}|`;
    const entries = [...this.entries.values()].filter(({ name }) => `${fullNameOf(name)}|`.startsWith(wanted));
    return entries.map(({ name, args }) => [...name.split(' '), ...args]);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  private isTooLargeFor({ engine }: Call): boolean {
    const heapBytes = this.bytes + this.entries.size * BYTES_AN_ENTRY;
    return this.bytes > MOST_BYTES || heapBytes > engine.heap.limit * MOST_SHARE_OF_HEAP;
  }
}
