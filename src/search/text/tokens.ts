// Text is UTF-8 in latin1 strings. Only ASCII splits words, so they are found without decoding it.

const BACKSLASH = 92;
const BEYOND_ASCII = /[\x80-\xff]/;

export const decode = (text: string): string =>
  BEYOND_ASCII.test(text) ? Buffer.from(text, 'latin1').toString() : text;

export const encode = (text: string): string => Buffer.from(text).toString('latin1');

/** Bytes that are not UTF-8 stay as they are. */
export function foldCase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
  const decoded = decode(text);
  if (decoded.includes('\ufffd')) return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  return encode(decoded.toLowerCase());
}

/** V8 lets a substring keep its whole source alive, so what an index keeps is copied. */
export const detached = (text: string): string =>
  text.length < 13 ? text : Buffer.from(text, 'latin1').toString('latin1');

/** Space, tab, and ASCII punctuation other than the underscore and the backslash. */
export function isSeparator(code: number): boolean {
  if (code < 48) return code >= 32 || code === 9;
  if (code < 97) return (code > 57 && code < 65) || code === 91 || code === 93 || code === 94 || code === 96;
  return code > 122 && code < 127;
}

/** Removes each backslash that stands before punctuation or white space. */
export const withoutEscapes = (text: string): string => text.replace(/\\([\t-\r -/:-@[-`{-~])/g, '$1');

const withoutControls = (text: string): string => text.replace(/\\([ \t\\])|[^ -[\]-~\x80-\xff]/g, '$1');

/** `word` is in lower case, without escapes. The offsets are those of its source. */
export type WordVisitor = (word: string, start: number, end: number) => void;

export function forEachWord(text: string, visit: WordVisitor): void {
  for (let at = 0; at < text.length; at++) {
    const start = at;
    let isPlain = true;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isSeparator(code)) break;
      if (code === BACKSLASH || code < 32 || code === 127) isPlain = false;
      if (code === BACKSLASH) at++;
    }
    const source = text.slice(start, at);
    const word = isPlain ? source : withoutControls(source);
    if (word !== '') visit(foldCase(word), start, start + source.length);
  }
}
