import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import { parseNumber } from '../../search/numbers.ts';

export const MISSING = 'Expected an argument, but none provided';
const MALFORMED = 'Could not convert argument to expected type';
const OUT_OF_BOUNDS = 'Value is outside acceptable bounds';

export const badArguments = (subject: string, reason: string): ReplyError =>
  new ReplyError(`Bad arguments for ${subject}: ${reason}`);

/** The module declares no arities, so each command counts its own arguments. */
export function expectArguments({ args, command }: Call, fewest: number, most = Infinity): void {
  if (args.remaining < fewest || args.remaining > most) throw wrongArity(command.name);
}

/** As `expectArguments`, for a command that Redis hands on under an internal name once it has an index's name. */
export function expectHandedOnArguments(call: Call, fewest: number): void {
  expectArguments(call, 1);
  if (call.args.remaining < fewest) throw wrongArity(`_${call.command.name}`);
}

export function textFor(args: Args, subject: string): string {
  if (args.done) throw badArguments(subject, MISSING);
  return args.text();
}

export function numberFor(args: Args, subject: string): number {
  const number = parseNumber(textFor(args, subject));
  if (number === undefined) throw badArguments(subject, MALFORMED);
  return number;
}

export function integerFor(args: Args, subject: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  const number = numberFor(args, subject);
  if (!Number.isInteger(number)) throw badArguments(subject, MALFORMED);
  if (number < min || number > max) throw badArguments(subject, OUT_OF_BOUNDS);
  return number;
}

/** A count, and then that many words. */
export function listFor(args: Args, subject: string): string[] {
  const count = integerFor(args, subject);
  if (count > args.remaining) throw badArguments(subject, MISSING);
  return args.take(count).map(String);
}

/** An integer that is not negative, with one error for every fault. */
export function countOr(args: Args, error: string): number {
  if (args.done) throw new ReplyError(error);
  return args.integerBetween(0, Number.MAX_SAFE_INTEGER, error);
}
