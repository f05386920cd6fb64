import { quote, splitWords } from '../../base/quoting.ts';

// A parameter's value is Unicode text, as paths and flags are. A password may be any bytes, so a byte that is no part of
// UTF-8 stands in that text as a lone surrogate, U+DC80 to U+DCFF, and comes back out unchanged.

const ESCAPE_BASE = 0xdc00;
const SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}|[\x80-\xff]/g;

/** From a latin1 string. */
export const textOfBytes = (bytes: string): string =>
  bytes.replace(SEQUENCE_OR_BYTE, (found) =>
    found.length > 1 ? Buffer.from(found, 'latin1').toString() : String.fromCharCode(ESCAPE_BASE + found.charCodeAt(0)),
  );

/** To a latin1 string. */
export const bytesOfText = (text: string): string =>
  text.replace(/\P{ASCII}/gu, (character) =>
    /^[\udc80-\udcff]$/.test(character)
      ? String.fromCharCode(character.charCodeAt(0) - ESCAPE_BASE)
      : Buffer.from(character).toString('latin1'),
  );

/** The words of a line of redis.conf. Undefined if its quotes are wrong. */
export const splitText = (line: string): string[] | undefined => splitWords(bytesOfText(line))?.map(textOfBytes);

/** One word of such a line, quoted only if it has to be. */
export const quoteText = (word: string): string => (/^[!#-&(-[\]-~]+$/.test(word) ? word : quote(bytesOfText(word)));
