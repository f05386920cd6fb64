import { type Command, Option } from 'commander';
import { findParameter, PARAMETER_NAMES } from '../engine/config/config.ts';
import { quoteText, splitText } from '../engine/config/encoding.ts';
import { allNamesOf } from '../engine/config/release-parameters.ts';
import { RETIRED_NAMES, type Statement } from '../engine/config/startup.ts';

/** Flags that stand for a statement and are no parameter. */
const OTHER_FLAGS = ['include', ...RETIRED_NAMES];

/** Declaring hundreds of flags slows the start, and only the suggestion for a mistyped one needs those that are not used. */
function flagsToDeclare(command: Command, args: readonly string[]): Iterable<string> {
  const used = args
    .flatMap((arg) => /^--([^=\s]+)/.exec(arg)?.[1].toLowerCase() ?? [])
    .filter((name) => !command.options.some(({ long }) => long === `--${name}`));
  if (used.every((name) => findParameter(name) || OTHER_FLAGS.includes(name))) return new Set(used);
  return new Set([...PARAMETER_NAMES.flatMap(allNamesOf), ...OTHER_FLAGS, 'host']);
}

/** Gives the command a flag for each parameter. Parsing fills the returned list, in the order of the command line. */
export function addParameterFlags(command: Command, args: readonly string[]): Statement[] {
  const statements: Statement[] = [];
  for (const flag of flagsToDeclare(command, args)) {
    const name = flag === 'host' ? 'bind' : flag;
    const option = new Option(`--${flag} <value>`);
    // To commander, `--no-appendfsync-on-rewrite` would be the negation of another flag.
    option.negate = false;
    command.addOption(option.argParser((line) => statements.push({ name, words: splitText(line) ?? [], place: '' })));
  }
  return statements;
}

/**
 * To redis-server, all words up to the next `--flag` are one flag's values, even `-1` and `-::1`. This joins them into
 * the one word that commander expects.
 */
export function joinFlagValues(args: readonly string[], program: Command): string[] {
  const takesValue = new Set(program.options.filter((option) => option.required).map((option) => option.long));
  const joined: string[] = [];
  for (let at = 0; at < args.length; ) {
    const arg = args[at++];
    const [, typed, separator, attached] = /^(--[^=\s]+)(?:([=\s])(.*))?$/s.exec(arg) ?? [];
    const flag = typed?.toLowerCase() ?? arg;
    if (!takesValue.has(flag)) {
      joined.push(flag);
      continue;
    }
    const words = separator === '=' ? [attached] : (splitText(attached ?? '') ?? [attached]);
    // A value may start with two dashes, as a password can, unless it is a flag.
    const isValue = (word: string): boolean =>
      !word.startsWith('--') || (words.length === 0 && !takesValue.has(word.toLowerCase()));
    while (at < args.length && isValue(args[at])) words.push(args[at++]);
    if (flag === '--save' && words.length === 0) words.push('');
    joined.push(`${flag}=${words.map(quoteText).join(' ')}`);
  }
  return joined;
}
