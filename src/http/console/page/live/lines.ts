import { splitWords } from '../../../../base/quoting.ts';
import { type Bytes, show } from '../bytes.ts';

/** Of a longer line only the beginning is kept. */
const MOST_LINE_BYTES = 4096;
const LINE = /^(\d+\.\d+) \[(\d+) (.*?)\] (?=")/;

/** One command, as MONITOR tells of it. */
export interface Seen {
  readonly id: number;
  readonly unixMs: number;
  readonly db: string;
  readonly client: string;
  readonly words: readonly Bytes[];
  /** What the filter looks in. */
  readonly text: string;
}

/** A cut may fall inside a word, inside an escape or between words. */
function wordsOf(quoted: Bytes): Bytes[] {
  if (quoted.length <= MOST_LINE_BYTES) return splitWords(quoted) ?? [quoted];
  const start = quoted.slice(0, MOST_LINE_BYTES).replace(/\\+(?:x[\da-f]?)?$/, '');
  return splitWords(`${start}..."`) ?? splitWords(`${start} ...`) ?? [start];
}

export function parseLine(line: Bytes, id: number): Seen {
  const [prefix = '', seconds = '0', db = '', client = ''] = LINE.exec(line) ?? [];
  const words = wordsOf(line.slice(prefix.length));
  const text = `${client} ${show(words.join(' '), MOST_LINE_BYTES)}`.toLowerCase();
  return { id, unixMs: Number(seconds) * 1000, db, client: show(client), words, text };
}

/** Each word of the filter must occur in a line, and none that starts with a minus sign may. */
export function matcherFor(filter: string): (seen: Seen) => boolean {
  const terms = filter.toLowerCase().split(/\s+/);
  return ({ text }) => terms.every((term) => (/^-./.test(term) ? !text.includes(term.slice(1)) : text.includes(term)));
}
