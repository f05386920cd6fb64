import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import type { ReadStream } from 'node:tty';
import { Failure } from './failure.ts';
import { bytesOf } from './reply.ts';

/** Takes the first line, and leaves the rest of the input for the commands. */
function firstLineOf(input: Readable): Promise<string> {
  return new Promise((resolve) => {
    let line = '';
    const finish = (): void => {
      input.off('readable', read).off('end', finish);
      resolve(line.replace(/\r$/, ''));
    };
    const read = (): void => {
      for (let byte: Buffer | null = input.read(1); byte !== null; byte = input.read(1)) {
        if (byte.toString() === '\n') return finish();
        line += byte.toString('latin1');
      }
    };
    input.on('readable', read).on('end', finish);
  });
}

/** Without an output, readline edits the line and shows none of it. */
async function typedUnseen(input: Readable, output: Writable): Promise<string> {
  const readline = createInterface({ input, terminal: true, historySize: 0 });
  output.write('Please input password: ');
  const line = await new Promise<string | undefined>((resolve) =>
    readline.on('line', resolve).on('close', () => resolve(undefined)),
  );
  readline.close();
  output.write('\n');
  if (line === undefined) throw new Failure('No password was given.');
  return bytesOf(line);
}

export const askForPassword = (input: Readable, output: Writable): Promise<string> =>
  (input as ReadStream).isTTY ? typedUnseen(input, output) : firstLineOf(input);
