import { inspect } from 'node:util';
import { ConfigurationError } from './errors.ts';

/** What one option of the public API must be. */
export interface Rule {
  readonly expected: string;
  holds(value: unknown): boolean;
  readonly required?: boolean;
  /** A bad value may hold a password, so the error does not show it. */
  readonly secret?: boolean;
}

export type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

export const A_FUNCTION: Rule = { expected: 'a function', holds: (value) => typeof value === 'function' };

export const integerUpTo = (max: number): Rule => ({
  expected: `an integer from 1 to ${max}`,
  holds: (value) => typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max,
});

export const oneOf = (choices: readonly string[]): Rule => ({
  expected: `one of ${choices.join(', ')}`,
  holds: (value) => choices.some((choice) => choice === value),
});

export function checkOption(name: string, value: unknown, { holds, expected, secret }: Rule): void {
  if (!holds(value))
    throw new ConfigurationError(`${name} must be ${expected}${secret ? '' : `, not ${inspect(value)}`}`);
}

/** Throws a ConfigurationError that names the first option that is unknown, missing or wrong. */
export function checkOptions(options: object, rules: Readonly<Record<string, Rule>>): void {
  checkOption('options', options, {
    expected: 'an object',
    holds: (value) => typeof value === 'object' && value !== null,
  });
  const given = new Map<string, unknown>(Object.entries(options));
  const unknown = [...given.keys()].find((name) => !Object.hasOwn(rules, name));
  if (unknown)
    throw new ConfigurationError(`unknown option ${unknown}: the options are ${Object.keys(rules).join(', ')}`);
  for (const [name, rule] of Object.entries(rules)) {
    if (rule.required || given.get(name) !== undefined) checkOption(name, given.get(name), rule);
  }
}
