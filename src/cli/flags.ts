import { type Command, Option } from 'commander';
import { findParameter } from '../engine/config/config.ts';
import { quoteText, splitText } from '../engine/config/encoding.ts';
import type { Parameter } from '../engine/config/parameter.ts';
import { TOPICS } from '../engine/config/parameters.ts';
import { RETIRED_NAMES, type Statement } from '../engine/config/startup.ts';

const headingOf = (topic: string): string => `${topic[0].toUpperCase()}${topic.slice(1)}:`;

function describe({ summary, syntax, default: defaultText }: Parameter<unknown>): string {
  if (syntax.onlyValue !== undefined) return `${summary} (not supported in this version)`;
  return defaultText === '' ? summary : `${summary} (default: ${defaultText})`;
}

/** Declaring hundreds of flags slows the start, and only help and suggestions need those that are not used. */
function flagsToDeclare(args: readonly string[]): Set<string> | 'all' {
  const used = args.filter((arg) => /^(--|-h$)/.test(arg)).map((arg) => arg.slice(2).toLowerCase());
  return used.every(findParameter) ? new Set(used) : 'all';
}

/** Gives the program a flag for each parameter. Parsing fills the returned list, in the order of the command line. */
export function addParameterFlags(program: Command, args: readonly string[]): Statement[] {
  const declared = flagsToDeclare(args);
  const statements: Statement[] = [];
  const unlisted: Option[] = [];
  const add = (flag: string, description: string | undefined, name = flag): void => {
    if (declared !== 'all' && !declared.has(flag)) return;
    const option = new Option(`--${flag} <value>`, description);
    // To commander, `--no-appendfsync-on-rewrite` would be the negation of another flag.
    option.negate = false;
    program.addOption(option.argParser((line) => statements.push({ name, words: splitText(line) ?? [], place: '' })));
    if (description === undefined) unlisted.push(option);
  };
  add('include', 'Reads a redis.conf at this point.');
  add('host', 'The same as --bind.', 'bind');
  for (const [topic, parameters] of Object.entries(TOPICS)) {
    program.optionsGroup(headingOf(topic));
    for (const [name, parameter] of Object.entries<Parameter<unknown>>(parameters)) {
      add(name, parameter.inert || parameter.hidden ? undefined : describe(parameter));
      if (parameter.alias) add(parameter.alias, undefined);
    }
  }
  for (const name of [...RETIRED_NAMES, 'loadmodule']) add(name, undefined);
  // Hidden only now, because commander suggests no hidden flag for a mistyped one.
  program.addHelpText('before', () => {
    for (const option of unlisted) option.hideHelp();
    return '';
  });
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
