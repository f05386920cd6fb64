import { readFileSync } from 'node:fs';
import { Failure } from './failure.ts';
import { bytesOf, textOf, type Words } from './reply.ts';

function lastArgumentsOfProcess(count: number): Words {
  try {
    return readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1).slice(-count);
  } catch {
    return [];
  }
}

/** Node reads arguments as UTF-8, and puts U+FFFD for any other byte. Linux still has the bytes themselves. */
export function bytesOfArguments(args: readonly string[]): Words {
  if (!args.some((arg) => arg.includes('\ufffd'))) return args.map(bytesOf);
  const words = lastArgumentsOfProcess(args.length);
  if (args.every((arg, index) => arg === textOf(words[index] ?? ''))) return words;
  throw new Failure('An argument is not UTF-8. Give its bytes with -x, or as "\\xff" with --quoted-input.');
}
