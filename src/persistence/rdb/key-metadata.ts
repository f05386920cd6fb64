import type { RdbInput } from '../../rdb/input.ts';
import { ModuleInput, nameOfLetters } from '../../rdb/module-format.ts';

// Since RDB 13, Redis's modules can attach data of their own to a key of any type. It stands before the key's type byte:
// a count, and for each class of metadata a 32-bit word and a module's series of values. The word holds four letters of
// six bits, five bits of version and three of flags.

const NAME_LENGTH = 4;
const NAME_SHIFT = 8;
/** The module's own word that a server which lacks it may drop the data. Redis does so too. */
const MAY_BE_IGNORED = 1;

/** Steps over one key's metadata, inside a step. Returns the name of a class that must not be dropped, if there is one. */
export function skipKeyMetadata(input: RdbInput): string | undefined {
  const series = new ModuleInput(input);
  let required: string | undefined;
  for (let left = input.length(); left > 0; left--) {
    const word = input.int32();
    if ((word & MAY_BE_IGNORED) === 0) required ??= nameOfLetters(BigInt(word >>> NAME_SHIFT), NAME_LENGTH);
    series.skipToEnd();
  }
  return required;
}
