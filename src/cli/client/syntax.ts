import type { Argument } from './command-docs.ts';

// What a command still takes is a list of arguments. Each typed word turns that list into the lists that could remain
// after it. There can be several, since a word may be a keyword or a value, and the likeliest comes first.

/** `again` marks the further values of an argument that has had its first. */
type Expected = Argument & { readonly again?: boolean };
type Remainder = readonly Expected[];

interface Reading {
  readonly rest: Remainder;
  readonly asKeyword: boolean;
}

const MAX_READINGS = 16;
const NUMERIC_TYPES = ['integer', 'double', 'unix-time'];

const followedBy = (readings: Reading[], more: Remainder): Reading[] =>
  readings.map(({ rest, asKeyword }) => ({ rest: [...rest, ...more], asKeyword }));

function readOnce(argument: Expected, word: string): Reading[] {
  const { token, type, parts } = argument;
  if (token !== undefined) {
    const value = { ...argument, token: undefined, optional: false, multiple: false, again: false };
    if (token.toUpperCase() !== word.toUpperCase()) return [];
    return [{ rest: type === 'pure-token' ? [] : [value], asKeyword: true }];
  }
  if (type === 'oneof') return parts.flatMap((choice) => readArgument(choice, word));
  if (type === 'block') return readList(parts, word);
  return NUMERIC_TYPES.includes(type) && !/^[-+(]?([\d.]|inf)/i.test(word) ? [] : [{ rest: [], asKeyword: false }];
}

function readArgument(argument: Expected, word: string): Reading[] {
  const token = argument.repeatsToken ? argument.token : undefined;
  const further = argument.multiple ? [{ ...argument, token, optional: true, again: true }] : [];
  return followedBy(readOnce(argument, word), further);
}

/** Options that stand side by side may come in any order, so those that an option skips are still expected. */
function readList(list: Remainder, word: string): Reading[] {
  const readings: Reading[] = [];
  for (const [at, argument] of list.entries()) {
    const skipped = argument.optional ? list.slice(0, at).filter((each) => keywordsOf([each]).length > 0) : [];
    readings.push(...followedBy(readArgument(argument, word), [...skipped, ...list.slice(at + 1)]));
    if (!argument.optional) break;
  }
  return readings;
}

/** What may remain after the words, the likeliest first. Nothing, if they do not fit. */
export function remaindersAfter(list: Remainder, words: readonly string[]): Remainder[] {
  let remainders = [list];
  for (const word of words) {
    const readings = remainders.flatMap((rest) => readList(rest, word));
    readings.sort((a, b) => Number(b.asKeyword) - Number(a.asKeyword));
    remainders = readings.slice(0, MAX_READINGS).map(({ rest }) => rest);
  }
  return remainders;
}

/** The keywords that may come next. */
export function keywordsOf(list: Remainder): string[] {
  const firstRequired = list.findIndex(({ optional }) => !optional);
  return (firstRequired < 0 ? list : list.slice(0, firstRequired + 1)).flatMap(({ token, type, parts }) => {
    if (token !== undefined) return [token];
    return type === 'oneof' ? parts.flatMap((choice) => keywordsOf([choice])) : keywordsOf(parts);
  });
}

function describeValue({ type, name, parts }: Expected): string {
  if (type === 'oneof') return parts.map(describeArgument).join('|');
  if (type === 'block') return describe(parts);
  return type === 'pure-token' ? '' : name;
}

function describeArgument(argument: Expected): string {
  const value = describeValue(argument);
  const once = [argument.token, value].filter(Boolean).join(' ');
  const further = `[${argument.repeatsToken ? once : value} ...]`;
  if (argument.again) return further;
  const whole = argument.multiple ? `${once} ${further}` : once;
  return argument.optional ? `[${whole}]` : whole;
}

/** In the notation of Redis's manual: `key [NX|XX] member [member ...]`. */
export const describe = (list: Remainder): string => list.map(describeArgument).join(' ');
