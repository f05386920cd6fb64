import { Slice } from '../bytes/slice.ts';
import type { Args } from '../resp/args.ts';
import { pack, packedSizeOf, unpack } from '../resp/packed-request.ts';
import type { Command } from './command.ts';

/** A chunk is half as large as all before it together, within these sizes, unless one request needs more. */
const SMALLEST_CHUNK = 256;
const LARGEST_CHUNK = 2 ** 20;
/** Before each packed request stand its size and the index of its command, in four bytes each. */
const HEADER_BYTES = 8;

interface Chunk {
  readonly memory: Slice;
  used: number;
}

export class QueuedCommand {
  constructor(
    readonly command: Command,
    private readonly memory: Slice,
    private readonly offset: number,
  ) {}

  /** Unpacked anew at each use. */
  get args(): Args {
    return unpack(this.memory, this.offset);
  }
}

/** The commands between MULTI and EXEC. They are bytes outside the JavaScript heap, however many there are. */
export class CommandQueue implements Iterable<QueuedCommand> {
  length = 0;
  /** The memory that it holds. */
  bytes = 0;
  /** The number of words in all its requests, and in the longest. */
  words = 0;
  mostWords = 0;
  /** Each command that occurs, once. */
  readonly commands: Command[] = [];
  /** The database that its last SELECT names, if it has one. */
  selectedDatabase: number | undefined = undefined;
  private readonly chunks: Chunk[] = [];

  add(command: Command, args: Args): void {
    const size = HEADER_BYTES + packedSizeOf(args);
    const chunk = this.chunkWithRoomFor(size);
    const { memory, used } = chunk;
    if (!this.commands.includes(command)) this.commands.push(command);
    memory.view.setUint32(used, size, true);
    memory.view.setUint32(used + 4, this.commands.indexOf(command), true);
    pack(args, memory, used + HEADER_BYTES);
    chunk.used += size;
    if (command.name === 'select') this.selectedDatabase = Number(args.at(1).toInteger() ?? -1);
    this.length++;
    this.words += args.count;
    this.mostWords = Math.max(this.mostWords, args.count);
  }

  some(test: (queued: QueuedCommand) => boolean): boolean {
    for (const queued of this) if (test(queued)) return true;
    return false;
  }

  *[Symbol.iterator](): Generator<QueuedCommand, void> {
    for (const { memory, used } of this.chunks) {
      for (let at = 0; at < used; at += memory.view.getUint32(at, true)) {
        yield new QueuedCommand(this.commands[memory.view.getUint32(at + 4, true)], memory, at + HEADER_BYTES);
      }
    }
  }

  private chunkWithRoomFor(size: number): Chunk {
    const last = this.chunks.at(-1);
    if (last && last.used + size <= last.memory.length) return last;
    const capacity = Math.max(size, SMALLEST_CHUNK, Math.min(Math.floor(this.bytes / 2), LARGEST_CHUNK));
    const chunk = { memory: Slice.allocate(capacity), used: 0 };
    this.chunks.push(chunk);
    this.bytes += capacity;
    return chunk;
  }
}

export class Transaction {
  readonly queued = new CommandQueue();
  /** A command was refused, so EXEC will be too. */
  failed = false;

  /** The memory of the queued commands. It counts toward `client-query-buffer-limit`. */
  get bytes(): number {
    return this.queued.bytes;
  }
}
