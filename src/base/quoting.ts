const UNESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', a: '\x07' };
const ESCAPED: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(UNESCAPED).map(([letter, character]) => [character, `\\${letter}`])),
  '"': '\\"',
  '\\': '\\\\',
};

const SPACE = /[ \t-\r]/;
const WORD_START = /[^ \t-\r]/g;
const BARE_END = /[ \t\r\n"']|$/g;

const unescapeDoubleQuoted = (text: string): string =>
  text.replace(/\\(?:x([0-9a-fA-F]{2})|(.))/gs, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (UNESCAPED[letter] ?? letter),
  );

/** The first match from `start` on, or -1. */
function search(line: string, pattern: RegExp, start: number): number {
  pattern.lastIndex = start;
  return pattern.exec(line)?.index ?? -1;
}

/** A loop, because a regular expression runs out of stack on a value of some megabytes. Returns -1 if there is none. */
function closingQuote(line: string, opening: number): number {
  const mark = line[opening];
  for (let at = opening + 1; at < line.length; at++) {
    if (line[at] === mark) return at;
    if (line[at] === '\\' && (mark === '"' || line[at + 1] === mark)) at++;
  }
  return -1;
}

/** Splits a line into words by the quoting rules of inline requests and redis.conf. Undefined if its quotes are wrong. */
export function splitWords(line: string): string[] | undefined {
  const words: string[] = [];
  for (let start = search(line, WORD_START, 0); start >= 0; ) {
    let end = search(line, BARE_END, start);
    let word = line.slice(start, end);
    if (line[end] === '"' || line[end] === "'") {
      const closing = closingQuote(line, end);
      if (closing < 0 || !SPACE.test(line[closing + 1] ?? ' ')) return undefined;
      const quoted = line.slice(end + 1, closing);
      word += line[end] === '"' ? unescapeDoubleQuoted(quoted) : quoted.replaceAll("\\'", "'");
      end = closing + 1;
    }
    words.push(word);
    start = search(line, WORD_START, end);
  }
  return words;
}

export const escapeCharacter = (character: string): string =>
  ESCAPED[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** A latin1 string as one printable, double-quoted word that `splitWords` reads back. */
export const quote = (bytes: string): string => `"${bytes.replace(/[^ -~]|["\\]/g, escapeCharacter)}"`;
