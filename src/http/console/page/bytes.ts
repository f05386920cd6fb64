import { escapeCharacter } from '../../../base/quoting.ts';

/** Bytes as a latin1 string, one character a byte, as in the server. Keys and values are kept so until they are shown. */
export type Bytes = string;

/** A call takes only so many arguments. */
const BYTES_A_CALL = 8192;
/** Controls, and the marks that are invisible or turn the text around them. Joiners stay, because emoji need them. */
const UNSEEN = /(?!\u200c|\u200d)[\p{Cc}\p{Cf}]/gu;

export function fromArray(array: Uint8Array): Bytes {
  let bytes = '';
  for (let at = 0; at < array.length; at += BYTES_A_CALL) {
    bytes += String.fromCharCode(...array.subarray(at, at + BYTES_A_CALL));
  }
  return bytes;
}

export const fromText = (text: string): Bytes => fromArray(new TextEncoder().encode(text));

/** Undefined unless the bytes are UTF-8. */
export function toText(bytes: Bytes): string | undefined {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  try {
    const array = Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(array);
  } catch {
    return undefined;
  }
}

/** Whether the bytes are UTF-8, with no controls but tabs and line ends. */
export const isText = (bytes: Bytes): boolean => !/[^\t\n\r -~\x80-\xff]/.test(bytes) && toText(bytes) !== undefined;

/** The first `length` bytes, and up to three more so that no character is cut in two. */
export function head(bytes: Bytes, length: number): Bytes {
  return bytes.slice(0, length) + (/^[\x80-\xbf]{0,3}/.exec(bytes.slice(length, length + 3))?.[0] ?? '');
}

const escapeAll = (bytes: Bytes): string => bytes.replace(/[^ -~]/g, escapeCharacter);

/** One line for the eye: text as it is, and anything else with the escapes of redis-cli. */
export function show(bytes: Bytes, mostBytes = 500): string {
  const shown = head(bytes, mostBytes);
  const text = toText(shown)?.replace(UNSEEN, (character) => escapeAll(fromText(character))) ?? escapeAll(shown);
  return shown.length < bytes.length ? `${text}…` : text;
}

/** Like `show`, but lines stay lines. */
export const showLines = (bytes: Bytes): string =>
  bytes.replace(/[^\t\n]+/g, (part) => show(part, Infinity)).replaceAll('\\r\n', '\n');

/** A word as it could be typed: in quotes only if it needs them. */
export function showWord(bytes: Bytes, mostBytes?: number): string {
  const shown = show(bytes.replace(/["\\]/g, '\\$&'), mostBytes);
  return /^[^\s'\\]+$/.test(shown) ? shown : `"${shown}"`;
}
