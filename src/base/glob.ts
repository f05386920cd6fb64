const NO_MATCH = -1;
/** Redis gives up on a pattern with more runs of stars before its end, and so matches nothing. */
const MOST_STAR_RUNS = 1000;

/** Where the pattern goes on if the set that opens at `open` accepts `character`. An unclosed set ends with the pattern. */
function matchSet(pattern: string, open: number, character: number): number {
  const negated = pattern[open + 1] === '^';
  let found = false;
  let at = open + (negated ? 2 : 1);
  for (; at < pattern.length && pattern[at] !== ']'; at++) {
    if (pattern[at] === '\\' && at + 1 < pattern.length) {
      if (pattern.charCodeAt(++at) === character) found = true;
    } else if (at + 2 < pattern.length && pattern[at + 1] === '-') {
      if (inRange(character, pattern.charCodeAt(at), pattern.charCodeAt(at + 2))) found = true;
      at += 2;
    } else if (pattern.charCodeAt(at) === character) found = true;
  }
  return found === negated ? NO_MATCH : Math.min(at + 1, pattern.length);
}

/** Redis compares the ends of a range as signed bytes, and takes them in either order. */
function inRange(character: number, from: number, to: number): boolean {
  const signed = (byte: number): number => (byte << 24) >> 24;
  return (signed(character) - signed(from)) * (signed(character) - signed(to)) <= 0;
}

/** Where the pattern goes on if its element at `at`, which is no star, accepts `character`. */
function matchOne(pattern: string, at: number, character: number): number {
  if (pattern[at] === '?') return at + 1;
  if (pattern[at] === '[') return matchSet(pattern, at, character);
  const literal = pattern[at] === '\\' && at + 1 < pattern.length ? at + 1 : at;
  return pattern.charCodeAt(literal) === character ? literal + 1 : NO_MATCH;
}

/**
 * Redis's glob rules over latin1 strings. Only the latest star is ever retried, so the cost is at most the product of
 * the two lengths. As in Redis, the empty text matches the empty pattern alone: KEYS and SCAN skip the match for `*`.
 */
export function matchesGlob(pattern: string, text: string): boolean {
  if (text === '') return pattern === '';
  let at = 0;
  let afterStar = NO_MATCH;
  let starredUpTo = 0;
  let starRuns = 0;
  for (let read = 0; read < text.length; ) {
    if (pattern[at] === '*') {
      while (pattern[at] === '*') at++;
      if (at === pattern.length) return true;
      if (++starRuns > MOST_STAR_RUNS) return false;
      afterStar = at;
      starredUpTo = read;
      continue;
    }
    at = at < pattern.length ? matchOne(pattern, at, text.charCodeAt(read++)) : NO_MATCH;
    if (at !== NO_MATCH) continue;
    if (afterStar === NO_MATCH) return false;
    at = afterStar;
    read = ++starredUpTo;
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}
