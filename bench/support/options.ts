import { InvalidArgumentError } from 'commander';

/** A parser for a flag's value. */
export const numberBetween =
  (min: number, max: number, { whole = true } = {}) =>
  (text: string): number => {
    const value = Number(text);
    if (text !== '' && value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
