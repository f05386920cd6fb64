import { ConfigurationError } from '../../base/errors.ts';
import { INT64_MAX, type Int64, toInt64 } from '../../base/int64.ts';
import type { ModuleName, Since } from '../dialects/dialect.ts';
import type { Release } from '../dialects/releases.ts';
import { quoteText, splitText } from './encoding.ts';

/** How one kind of value is read and printed. `parse` throws a ConfigurationError that gives only the cause. */
export interface ValueSyntax<Value> {
  /** `current` is for a parameter whose setting changes only a part of it. */
  parse(text: string, current: Value | undefined): Value;
  format(value: Value): string;
  /** In a file or on the command line it takes several words. */
  readonly multiWord?: boolean;
  /** All values, where they are a few words. */
  readonly choices?: readonly string[];
  /** For a directive, which takes several words and may be repeated: the words of each use. */
  uses?(value: Value): readonly (readonly string[])[];
  /** The only value that is accepted, because the others promise what Respite does not do. */
  readonly onlyValue?: string;
}

export interface Parameter<Value> {
  readonly summary: string;
  readonly syntax: ValueSyntax<Value>;
  /** As it would be typed. */
  readonly default: string;
  /** Its older name. */
  readonly alias?: string;
  /** The releases that have it. Without this, all have it, as they have Respite's own parameters. */
  readonly since?: Since;
  /** CONFIG knows it only on a server that has this module. */
  readonly module?: ModuleName;
  /** Names that only some of those releases know it by. Its own name may be one. */
  readonly names?: Readonly<Record<string, Since>>;
  /** What is otherwise in some releases. The rest of the definition is Redis 8.8's. */
  readonly variants?: Partial<Record<Release, Variant>>;
  /**
   * CONFIG SET refuses an `immutable` one, and a `protected` one unless `enable-protected-configs` allows it. CONFIG does
   * not know a `start-only` one at all.
   */
  readonly access?: 'immutable' | 'protected' | 'start-only';
  /** CONFIG GET shows it only when asked by its exact name. */
  readonly hidden?: boolean;
  /** `CONFIG GET *` leaves it out, though any other pattern finds it. */
  readonly unlisted?: boolean;
  /** Its value must appear in no log and no error. */
  readonly secret?: boolean;
  /** A change takes time and may fail, so CONFIG SET waits for `Config.applying`. */
  readonly appliedLater?: boolean;
  /** Why its new value can't stand beside the other `values`, if it can't. */
  fault?(name: string, values: Readonly<Record<string, unknown>>): string | false;
  /** It is accepted and has no effect. */
  readonly inert?: boolean;
}

/** Its syntax must give values of the parameter's type. */
export type Variant = Partial<Pick<Parameter<unknown>, 'since' | 'syntax' | 'default' | 'access' | 'hidden'>>;

type Traits = Omit<Parameter<unknown>, 'summary' | 'syntax' | 'default'>;

export const IMMUTABLE = { access: 'immutable' } as const;
/**
 * For one that Redis's core lacks. Programs set all that `CONFIG GET *` gave them again, except for the immutable
 * parameters that they know of.
 */
export const EXTRA_IMMUTABLE = { ...IMMUTABLE, unlisted: true } as const;
export const PROTECTED = { access: 'protected' } as const;
export const HIDDEN = { hidden: true } as const;

export const inValkey = (variant: Variant): Traits['variants'] => ({ 'valkey-8.1': variant, 'valkey-9.1': variant });

/** For what no release before Redis 8.8 has in the same form, Valkey included. */
export const before88 = (variant: Variant): Traits['variants'] => ({
  ...{ 'redis-7.2': variant, 'redis-7.4': variant, 'redis-8.0': variant },
  ...inValkey(variant),
});

export const parameter = <Value>(
  syntax: ValueSyntax<Value>,
  defaultText: string,
  summary: string,
  traits: Traits = {},
): Parameter<Value> => ({ syntax, default: defaultText, summary, ...traits });

export const inert = <Value>(syntax: ValueSyntax<Value>, defaultText: string, traits: Traits = {}): Parameter<Value> =>
  parameter(syntax, defaultText, 'Has no effect.', { ...traits, inert: true });

/** Refuses every value but the one that promises nothing: to accept a password and ignore it would be worse. */
export const unavailable = <Value>(
  syntax: ValueSyntax<Value>,
  feature: string,
  onlyValue: string,
): ValueSyntax<Value> => ({
  ...syntax,
  onlyValue,
  parse(typed, current) {
    const value = syntax.parse(typed, current);
    if (syntax.format(value) !== onlyValue)
      throw new ConfigurationError(`this version of Respite does not support ${feature}`);
    return value;
  },
});

export const INT32_MAX = 2 ** 31 - 1;
const UNITS: Readonly<Record<string, bigint>> = {
  '': 1n,
  b: 1n,
  k: 10n ** 3n,
  kb: 2n ** 10n,
  m: 10n ** 6n,
  mb: 2n ** 20n,
  g: 10n ** 9n,
  gb: 2n ** 30n,
};

function within(value: bigint, min: Int64, max: Int64): Int64 {
  if (value < min || value > max) throw new ConfigurationError(`argument must be between ${min} and ${max} inclusive`);
  return toInt64(value) ?? value;
}

export const text: ValueSyntax<string> = { parse: (value) => value, format: (value) => value };

export const words: ValueSyntax<readonly string[]> = {
  parse: (value) => value.split(' ').filter(Boolean),
  format: (value) => value.join(' '),
  multiWord: true,
};

export const yesNo: ValueSyntax<boolean> = {
  parse(value) {
    if (!/^(yes|no)$/i.test(value)) throw new ConfigurationError("argument must be 'yes' or 'no'");
    return value.toLowerCase() === 'yes';
  },
  format: (value) => (value ? 'yes' : 'no'),
};

export const oneOf = <const Choice extends string>(choices: readonly Choice[]): ValueSyntax<Choice> => ({
  choices,
  parse(value) {
    const choice = choices.find((each) => each === value.toLowerCase());
    if (!choice) throw new ConfigurationError(`argument(s) must be one of the following: ${choices.join(', ')}`);
    return choice;
  },
  format: (value) => value,
});

export const int64 = (min: Int64, max: Int64): ValueSyntax<Int64> => ({
  parse(value) {
    if (!/^(0|-?[1-9]\d{0,18})$/.test(value) || toInt64(BigInt(value)) === undefined) {
      throw new ConfigurationError("argument couldn't be parsed into an integer");
    }
    return within(BigInt(value), min, max);
  },
  format: String,
});

export const integer = (min: number, max: number): ValueSyntax<number> => ({
  parse: (value) => Number(int64(min, max).parse(value, undefined)),
  format: String,
});

/** A size in bytes, with an optional unit: `100mb`. */
export const memory = (min: Int64, max: Int64): ValueSyntax<Int64> => ({
  parse(value) {
    const [, digits, unit] = /^(\d{1,30})(b|[kmg]b?|)$/.exec(value.toLowerCase()) ?? [];
    if (digits === undefined) throw new ConfigurationError('argument must be a memory value');
    return within(BigInt(digits) * UNITS[unit], min, max);
  },
  format: String,
});

export const port = integer(0, 65535);
export const upTo32Bits = integer(0, INT32_MAX);
export const count = int64(0, INT64_MAX);
export const size = memory(0, INT64_MAX);

/** Each setting, a line of quoted words, adds one use. The empty text forgets them all. */
export const directive = (fewestWords: number, mostWords: number): ValueSyntax<readonly (readonly string[])[]> => ({
  multiWord: true,
  parse(line, current = []) {
    if (line === '') return [];
    const use = splitText(line) ?? [];
    if (use.length < fewestWords || use.length > mostWords) throw new ConfigurationError('wrong number of arguments');
    return [...current, use];
  },
  format: (uses) => uses.map((use) => use.map(quoteText).join(' ')).join('\n'),
  uses: (uses) => uses,
});
