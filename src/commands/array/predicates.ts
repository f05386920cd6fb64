import { ReplyError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import { type MatchBudget, Matcher } from '../../base/regex/matcher.ts';
import { BackreferenceError, MAX_PATTERN_BYTES, parsePosix } from '../../base/regex/posix.ts';
import { RegexError } from '../../base/regex/tree.ts';
import { Slice } from '../../bytes/slice.ts';

export const PREDICATE_KINDS = ['EXACT', 'MATCH', 'GLOB', 'RE'] as const;

export interface Predicate {
  readonly kind: (typeof PREDICATE_KINDS)[number];
  readonly operand: Slice;
}

type Test = (element: Slice) => boolean;

/** A copy with its ASCII letters in lower case. */
function lowerCased(text: Slice): Slice {
  const copy = Slice.allocate(text.length);
  for (let at = 0; at < text.length; at++) {
    const byte = text.at(at);
    copy.bytes[at] = byte >= 65 && byte <= 90 ? byte + 32 : byte;
  }
  return copy;
}

/** Runs `action`, and turns what a regular expression throws into an error reply. */
export function withRegexErrors<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof BackreferenceError)
      throw new ReplyError('ERR regular expression backreferences are not supported');
    throw error instanceof RegexError ? new ReplyError(`ERR invalid regular expression: ${error.message}`) : error;
  }
}

function regexTest(pattern: Slice, ignoresCase: boolean, budget: MatchBudget): Test {
  if (pattern.length === 0) throw new ReplyError('ERR regular expression is empty');
  const matcher = new Matcher(parsePosix(pattern.toString(), ignoresCase));
  return ({ bytes, start, end }) => matcher.test(budget, bytes, start, end);
}

export function checkLength({ kind, operand }: Predicate): void {
  if (kind !== 'RE' || operand.length <= MAX_PATTERN_BYTES) return;
  throw new ReplyError(`ERR regular expression is too long, maximum is ${MAX_PATTERN_BYTES} bytes`);
}

export function testOf({ kind, operand }: Predicate, ignoresCase: boolean, budget: MatchBudget): Test {
  if (kind === 'RE') return regexTest(operand, ignoresCase, budget);
  const fold = ignoresCase ? lowerCased : (text: Slice) => text;
  const wanted = fold(operand);
  if (kind === 'EXACT') return (element) => element.length === wanted.length && fold(element).equals(wanted);
  if (kind === 'MATCH') return (element) => fold(element).toBuffer().includes(wanted.toBuffer());
  const pattern = wanted.toString();
  return (element) => matchesGlob(pattern, fold(element).toString());
}
