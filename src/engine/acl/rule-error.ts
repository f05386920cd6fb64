import { RespiteError } from '../../base/errors.ts';

const [UPPER_A, UPPER_Z, LOWER_A] = Buffer.from('AZa');

/** Why a rule cannot be applied. The message never quotes the rule, which may hold a password. */
export class RuleError extends RespiteError {
  override name = 'RuleError';
  /** The rule, with any password in it hidden. */
  rule = '';
  /** Which of the rules it is, from 1. A selector counts as one. */
  position: number | undefined = undefined;
}

export const ruleSyntaxError = (): RuleError => new RuleError('Syntax error');

/** Such a word could not be read back from a file. */
export const hasSeparator = (word: string): boolean => /[ \t-\r\0]/.test(word);

/** ASCII letters only: the other characters are bytes. `replace` would take many times a long word's size of the heap. */
export function lowerCase(word: string): string {
  const bytes = Buffer.from(word, 'latin1');
  for (let i = 0; i < bytes.length; i++) if (bytes[i] >= UPPER_A && bytes[i] <= UPPER_Z) bytes[i] += LOWER_A - UPPER_A;
  return bytes.toString('latin1');
}
