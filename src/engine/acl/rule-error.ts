import { RespiteError } from '../../base/errors.ts';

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

/** ASCII letters only: the other characters are bytes. */
export const lowerCase = (word: string): string => word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
