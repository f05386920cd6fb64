import { constants } from 'node:buffer';
import type { Readable } from 'node:stream';
import { Failure, reasonOf } from './failure.ts';
import { bytesOf } from './reply.ts';

const UTF16_MARKS: Readonly<Record<string, string | undefined>> = { fffe: 'utf-16le', feff: 'utf-16be' };
/** It can open any line of a file that was joined from several. */
const UTF8_MARK = /^(?:\xef\xbb\xbf)+/;

function joined(start: string, more: string): string {
  if (start.length + more.length <= constants.MAX_STRING_LENGTH) return start + more;
  throw new Failure('Standard input has a line or a value of 512 MiB or more.');
}

export async function* chunksOf(input: Readable): AsyncGenerator<Buffer> {
  try {
    yield* input;
  } catch (error) {
    throw new Failure(`Reading from standard input: ${reasonOf(error)}`);
  }
}

/** All of the input, byte for byte. */
export async function readAll(input: Readable): Promise<string> {
  let bytes = '';
  for await (const chunk of chunksOf(input)) bytes = joined(bytes, chunk.toString('latin1'));
  return bytes;
}

/** The input's bytes as they are, unless it is marked as UTF-16, as PowerShell saves files. That becomes UTF-8. */
async function* decoded(input: Readable): AsyncGenerator<string> {
  let decode: ((chunk: Buffer) => string) | undefined;
  for await (const chunk of chunksOf(input)) {
    decode ??= decoderFor(chunk);
    yield decode(chunk);
  }
}

export const utf16EncodingOf = (start: Buffer): string | undefined => UTF16_MARKS[start.toString('hex', 0, 2)];

function decoderFor(start: Buffer): (chunk: Buffer) => string {
  const encoding = utf16EncodingOf(start);
  const decoder = encoding && new TextDecoder(encoding);
  return (chunk) => (decoder ? bytesOf(decoder.decode(chunk, { stream: true })) : chunk.toString('latin1'));
}

/** The lines that are not empty, whichever way they end. */
export async function* linesOf(input: Readable): AsyncGenerator<string> {
  let open = '';
  for await (const bytes of decoded(input)) {
    const lines = bytes.split(/[\r\n]/);
    lines[0] = joined(open, lines[0]);
    open = lines.pop() as string;
    for (const line of lines) if (line !== '') yield line.replace(UTF8_MARK, '');
  }
  if (open !== '') yield open.replace(UTF8_MARK, '');
}
