import { ConfigurationError } from '../../base/errors.ts';
import type { ValueSyntax } from './parameter.ts';

interface Letters {
  /** The classes that `A` stands for. */
  readonly all: string;
  /** The classes that `A` leaves out. Beside `A`, CONFIG GET does not show them, although they are on. */
  readonly extra: string;
  /** What follows those in CONFIG GET. */
  readonly last: string;
  /** Every letter, in the order of the error. */
  readonly known: string;
}

/** The value is the letters that are on, with `A` spelled out. */
const classesOf = ({ all, extra, last, known }: Letters): ValueSyntax<string> => ({
  parse(text) {
    if ([...text].some((letter) => !known.includes(letter))) {
      throw new ConfigurationError(`Invalid event class character. Use '${known}'.`);
    }
    const letters = text.replaceAll('A', all);
    return [...all, ...extra, ...last].filter((letter) => letters.includes(letter)).join('');
  },
  format: (letters) =>
    letters.startsWith(all) ? `A${[...last].filter((letter) => letters.includes(letter)).join('')}` : letters,
});

/** The syntax of `notify-keyspace-events`. */
export const eventClasses = classesOf({
  all: 'g$lshzxetda',
  extra: 'noc',
  last: 'KEmSTIV',
  known: 'Ag$lshzxeKEtmdnocaSTIV',
});

/** Up to Redis 8.0, and in Valkey. */
export const olderEventClasses = classesOf({ all: 'g$lshzxetd', extra: 'n', last: 'KEm', known: 'Ag$lshzxeKEtmdn' });
