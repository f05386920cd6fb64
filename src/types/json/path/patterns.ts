import { ReplyError } from '../../../base/errors.ts';
import { MatchBudget } from '../../../base/regex/matcher.ts';
import { MAX_NODES } from '../../../base/regex/program.ts';
import { RegexError } from '../../../base/regex/tree.ts';
import { MalformedRegexError, UnicodeMatcher } from '../../../base/regex/unicode.ts';
import type { Slice } from '../../../bytes/slice.ts';

/** Patterns may come from the document, so there can be any number of them. */
const MAX_KEPT = 16;
/** What compiling costs for each byte of a pattern, in the budget's steps. */
const STEPS_TO_COMPILE = 256;

/** The regular expressions of one selection, which share one budget. */
export class Patterns {
  private readonly matchers = new Map<string, UnicodeMatcher | undefined>();
  private readonly budget = new MatchBudget();

  constructor(documentBytes: number) {
    this.budget.allowFor(documentBytes);
  }

  /** As in Redis, a malformed pattern matches nothing. One that costs too much is an error reply. */
  matches(pattern: Slice, text: Slice): boolean {
    try {
      return this.matcherFor(pattern)?.test(this.budget, text.toBuffer()) ?? false;
    } catch (error) {
      throw error instanceof RegexError
        ? new ReplyError(`ERR regular expression in the path: ${error.message}`)
        : error;
    }
  }

  private matcherFor(pattern: Slice): UnicodeMatcher | undefined {
    const { matchers } = this;
    const key = pattern.toString();
    if (matchers.has(key)) return matchers.get(key);
    if (matchers.size === MAX_KEPT) matchers.clear();
    const matcher = compile(pattern);
    // A counted repeat is written out, which may make a short pattern as large as any.
    this.budget.spend(pattern.length * STEPS_TO_COMPILE + (key.includes('{') ? MAX_NODES : 0));
    matchers.set(key, matcher);
    return matcher;
  }
}

function compile(pattern: Slice): UnicodeMatcher | undefined {
  try {
    return new UnicodeMatcher(pattern.toBuffer());
  } catch (error) {
    if (error instanceof MalformedRegexError) return undefined;
    throw error;
  }
}
