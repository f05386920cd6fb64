import { ReplyError } from '../../base/errors.ts';
import type { Args } from '../../resp/args.ts';

const MAX_LIST_WORDS = 4096;

export const badArguments = (keyword: string, reason: string): ReplyError =>
  new ReplyError(`Bad arguments for ${keyword}: ${reason}`);

export const withoutAt = (word: string): string => (word.startsWith('@') ? word.slice(1) : word);

export function wordAfter(keyword: string, args: Args): string {
  if (args.done) throw badArguments(keyword, 'Expected an argument, but none provided');
  return args.text();
}

export function countAfter(keyword: string, args: Args, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  const word = wordAfter(keyword, args);
  if (!/^[+-]?\d+$/.test(word)) throw badArguments(keyword, 'Could not convert argument to expected type');
  if (Number(word) < min || Number(word) > max) throw badArguments(keyword, 'Value is outside acceptable bounds');
  return Number(word);
}

/** A count, and so many words. */
export const listAfter = (keyword: string, args: Args): string[] =>
  Array.from({ length: countAfter(keyword, args, 0, MAX_LIST_WORDS) }, () => wordAfter(keyword, args));
