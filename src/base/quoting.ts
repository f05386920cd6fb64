const UNESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', a: '\x07' };
const ESCAPED: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(UNESCAPED).map(([letter, character]) => [character, `\\${letter}`])),
  '"': '\\"',
  '\\': '\\\\',
};

const SPACE = /[ \t-\r]*/y;
const WORD = /([^ \t\r\n"']*)(?:"((?:[^"\\]|\\.)*)"|'((?:\\'|\\(?!')|[^'\\])*)')?(?=[ \t-\r]|$)/sy;

const unescapeDoubleQuoted = (text: string): string =>
  text.replace(/\\(?:x([0-9a-fA-F]{2})|(.))/gs, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (UNESCAPED[letter] ?? letter),
  );

/** Splits a line into words by the quoting rules of inline requests and redis.conf. Undefined if its quotes are wrong. */
export function splitWords(line: string): string[] | undefined {
  const space = new RegExp(SPACE);
  const word = new RegExp(WORD);
  const words: string[] = [];
  for (;;) {
    space.lastIndex = word.lastIndex;
    space.test(line);
    if (space.lastIndex === line.length) return words;
    word.lastIndex = space.lastIndex;
    const match = word.exec(line);
    if (!match) return undefined;
    const [, bare, doubleQuoted = '', singleQuoted = ''] = match;
    words.push(bare + unescapeDoubleQuoted(doubleQuoted) + singleQuoted.replaceAll("\\'", "'"));
  }
}

export const escapeCharacter = (character: string): string =>
  ESCAPED[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** A latin1 string as one printable, double-quoted word that `splitWords` reads back. */
export const quote = (bytes: string): string => `"${bytes.replace(/[^ -~]|["\\]/g, escapeCharacter)}"`;
