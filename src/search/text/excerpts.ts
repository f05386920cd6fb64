import { isSeparator } from './tokens.ts';

// HIGHLIGHT and SUMMARIZE. Lengths are asked for in words, and measured in bytes, as Redis does.

const BYTES_A_WORD = 6;
/** Matches with more words than this between them go into separate fragments. */
const LONGEST_GAP = 8;

/** A word of a text that the query matched. */
export interface Mark {
  readonly word: string;
  readonly position: number;
  readonly start: number;
  readonly end: number;
}

export type Tags = readonly [open: string, close: string];

export interface SummaryOptions {
  fragments: number;
  words: number;
  separator: string;
}

export function highlight(
  text: string,
  marks: readonly Mark[],
  [open, close]: Tags,
  from = 0,
  to = text.length,
): string {
  let result = '';
  let at = from;
  for (const { start, end } of marks) {
    result += text.slice(at, start) + open + text.slice(start, end) + close;
    at = end;
  }
  return result + text.slice(at, to);
}

export function summarize(text: string, marks: readonly Mark[], tags: Tags, options: SummaryOptions): string {
  if (marks.length === 0) return opening(text, options);
  const fragments = fragmentsOf(marks);
  const worth = fragments.map((fragment) => new Set(fragment.map(({ word }) => word)).size);
  const best = [...fragments.keys()].sort((a, b) => worth[b] - worth[a]).slice(0, options.fragments);
  const excerpt = (index: number): string => {
    const fragment = fragments[index];
    const [first, last] = [fragment[0], fragment[fragment.length - 1]];
    const unmatched = last.position - first.position + 1 - fragment.length;
    const context = Math.max(0, Math.floor((options.words - unmatched) / 2)) * BYTES_A_WORD;
    const earliest = Math.max(first.start - context, fragments[index - 1]?.at(-1)?.end ?? 0);
    const latest = Math.min(last.end + context, fragments[index + 1]?.[0].start ?? text.length - 1);
    const to = context === 0 ? last.end : endOfWholeWords(text, last.end, latest);
    return highlight(text, fragment, tags, startOfWholeWords(text, earliest, first.start), to) + options.separator;
  };
  return best
    .sort((a, b) => a - b)
    .map(excerpt)
    .join('');
}

function fragmentsOf(marks: readonly Mark[]): Mark[][] {
  const fragments: Mark[][] = [];
  for (const [index, mark] of marks.entries()) {
    if (index > 0 && mark.position - marks[index - 1].position <= LONGEST_GAP) fragments.at(-1)?.push(mark);
    else fragments.push([mark]);
  }
  return fragments;
}

/** What stands for a text without a match. Its last word may be cut, so it is dropped. */
function opening(text: string, { fragments, words }: SummaryOptions): string {
  const head = text.slice(0, (words + 1) * fragments * BYTES_A_WORD).replace(/\s+/g, ' ');
  let end = head.length - 1;
  while (end > 0 && !isSeparator(head.charCodeAt(end))) end--;
  return end > 0 ? head.slice(0, end) : head;
}

function startOfWholeWords(text: string, earliest: number, limit: number): number {
  let at = earliest;
  while (at < limit && !isSeparator(text.charCodeAt(at))) at++;
  while (at < limit && isSeparator(text.charCodeAt(at))) at++;
  return at;
}

function endOfWholeWords(text: string, limit: number, latest: number): number {
  let at = latest;
  while (at > limit && !isSeparator(text.charCodeAt(at))) at--;
  while (at > limit && isSeparator(text.charCodeAt(at))) at--;
  return Math.max(limit, at + 1);
}
