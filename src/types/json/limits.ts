import { ReplyError } from '../../base/errors.ts';

/** How many arrays and objects may stand inside each other, as in Redis. */
export const MAX_DEPTH = 127;
export const MAX_DOCUMENT_BYTES = 256 * 2 ** 20;
/** A file may hold a larger one than commands can make, so that whatever was saved also loads. */
export const MAX_LOADED_BYTES = 2 * MAX_DOCUMENT_BYTES;
/** Formatting and repeated matches can make a reply far longer than its document. */
export const MAX_PRINTED_BYTES = 512 * 2 ** 20;
export const MAX_PATH_BYTES = 64 * 1024;
export const MAX_NESTED_FILTERS = 8;
export const MAX_NESTED_PARENTHESES = 64;
export const MAX_MATCHES = 4_000_000;

/**
 * An array or object with more text than this is kept as a `Branch`. The size grows with the depth, or else a chain of
 * nested arrays would cost a hundred objects on the heap for the same few kilobytes.
 */
export const longestTextAt = (depth: number): number => 8 * 1024 * (depth + 2) - 2;

export const tooLarge = (what: string, limit: number): ReplyError =>
  new ReplyError(`ERR the JSON ${what} would be larger than ${limit / 2 ** 20} MB`);
