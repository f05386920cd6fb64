import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { FormatError } from '../../rdb/format.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import type { Sketch } from '../../types/sketches/sketch.ts';
import { refuseUnless } from './shared.ts';

// What the commands of Bloom and cuckoo filters share.

export const NOT_FOUND = 'ERR not found';
export const EXISTS = 'ERR item exists';
export const MAX_CAPACITY = 2 ** 30;
export const MAX_EXPANSION = 32_768;
/** The iterator of a filter's header. That of any other chunk is 1 more than the offset of its end in all layers. */
export const HEADER_ITERATOR = 1;
const MAX_CHUNK_BYTES = 16 * 2 ** 20;

/** The RESERVE commands look for a keyword anywhere after the cursor, and ignore words that they don't know. */
export function indexOfKeyword(args: Args, keyword: string): number | undefined {
  for (let index = args.position; index < args.count; index++) if (args.at(index).is(keyword)) return index;
  return undefined;
}

/**
 * Reads the options of an INSERT command, and returns the items after them. Redis knows an option by its first letters,
 * which are the keys of `readers`. The first that fits is used.
 */
export function readOptionsAndItems({ args, command }: Call, readers: Readonly<Record<string, () => void>>): Slice[] {
  while (args.remaining > 1) {
    const word = args.next();
    const begins = (start: string): boolean => word.length >= start.length && word.range(0, start.length).is(start);
    if (begins('I')) return args.rest();
    const option = Object.keys(readers).find(begins);
    refuseUnless(option, 'Unknown argument received');
    readers[option]();
  }
  throw wrongArity(command.name);
}

/** Runs `add`. A refusal of one item becomes that item's answer, because earlier items have been added already. */
export function orRefusal<Result>(add: () => Result): Result | ReplyError {
  try {
    return add();
  } catch (error) {
    if (error instanceof ReplyError) return error;
    throw error;
  }
}

/**
 * Logs the running command, which ends with `items`, without those that were refused or not reached. A replica has no
 * memory limit of its own while it replays, so it might accept them.
 */
export function logAccepted({ args, log }: Call, items: readonly Slice[], outcomes: readonly unknown[]): void {
  if (!log.active) return;
  const accepted = items.filter((_, index) => index < outcomes.length && !(outcomes[index] instanceof ReplyError));
  if (accepted.length === 0) log.skip();
  else log.insteadAll(args.words.slice(0, args.count - items.length).concat(accepted));
}

export function replyWithChunk(reply: Reply, iterator: number, chunk: Slice | string | undefined): void {
  reply.array(2);
  reply.integer(iterator);
  reply.bulkOrNull(chunk);
}

/** The bytes from an offset in all layers to the end of the layer that it lies in. */
export function bytesFrom({ blocks }: Sketch, offset: number): Slice | undefined {
  let rest = offset;
  for (const block of blocks) {
    if (rest >= 0 && rest < block.length) return block.range(rest);
    rest -= block.length;
  }
  return undefined;
}

/** Answers the chunk after `iterator`, or 0 and `end` if there is none. */
export function replyWithNextChunk(reply: Reply, filter: Sketch, iterator: number, end: string | undefined): void {
  const rest = bytesFrom(filter, iterator - HEADER_ITERATOR);
  if (!rest) return replyWithChunk(reply, 0, end);
  const length = Math.min(rest.length, MAX_CHUNK_BYTES);
  replyWithChunk(reply, iterator + length, rest.range(0, length));
}

/** Runs the reader of a header, and refuses the command with `error` if the header is damaged. */
export function orRefuse<Result>(error: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof FormatError ? new ReplyError(error) : cause;
  }
}
