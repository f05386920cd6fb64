import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { doubleOf } from '../../resp/args.ts';
import { traitsOf } from './traits.ts';

/** Of all that reads as a float, only a hexadecimal one has this letter. */
export const isHexadecimal = (number: string): boolean => /x/i.test(number);

/** The next argument as a score, a weight or a coordinate. */
export function readFloat(call: Call, error = 'ERR value is not a valid float'): number {
  const word = call.args.next();
  const value = doubleOf(word, error);
  if (!traitsOf(call).readsHexadecimalFloats && isHexadecimal(word.toString())) throw new ReplyError(error);
  return value;
}
