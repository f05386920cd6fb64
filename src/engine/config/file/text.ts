import { closeSync, openSync, readSync } from 'node:fs';
import { ConfigurationError } from '../../../base/errors.ts';
import { textOfBytes } from '../encoding.ts';
import { systemMessageOf } from '../system-message.ts';

/** Redis's own file, with all its comments, has a tenth of a MiB. */
export const MAX_FILE_BYTES = 4 * 2 ** 20;
const STANDARD_INPUT = 0;

/** UTF-16 is known by its mark or, as a file starts with ASCII, by a zero byte. */
export function decodeFile(bytes: Buffer): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (bytes.length % 2 !== 0 || !(littleEndian || bigEndian)) return textOfBytes(bytes.toString('latin1'));
  return (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** A byte-order mark can open any line of a file that was joined from several. */
export const linesOf = (text: string): string[] => text.split(/\r\n?|\n/).map((line) => line.replace(/^\ufeff+/, ''));

/** `-` stands for standard input. */
export function readFileText(path: string): string {
  try {
    if (path === '-') return decodeFile(readBounded(STANDARD_INPUT));
    const fd = openSync(path, 'r');
    try {
      return decodeFile(readBounded(fd));
    } finally {
      closeSync(fd);
    }
  } catch (cause) {
    throw new ConfigurationError(`cannot read ${path}: ${systemMessageOf(cause)}`, { cause });
  }
}

/** A pipe or a device has no size to ask for. */
function readBounded(fd: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(MAX_FILE_BYTES + 1);
  for (let length = 0; length < bytes.length; ) {
    const read = readSync(fd, bytes, length, bytes.length - length, null);
    if (read === 0) return bytes.subarray(0, length);
    length += read;
  }
  throw new ConfigurationError('it is larger than 4 MiB');
}
