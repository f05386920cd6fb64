import { ConfigurationError } from '../../base/errors.ts';
import { escapeCharacter } from '../../base/quoting.ts';
import type { Config } from '../config/config.ts';
import { bytesOfText, quoteText, textOfBytes } from '../config/encoding.ts';
import * as lazyRewrite from '../config/file/rewrite.ts';
import { linesOf, MAX_FILE_BYTES, readFileText } from '../config/file/text.ts';
import { lowerCase, RuleError } from './rule-error.ts';
import type { RuleContext } from './selector.ts';
import { User } from './user.ts';

// Users as files declare them: in an ACL file, or in the `user` lines of redis.conf.

const QUOTED_BYTES = 60;

interface Declaration {
  /** The name, then the rules, in latin1. */
  readonly words: readonly string[];
  /** Such as `users.acl:3`. */
  readonly place: string;
}

const quoted = (word: string): string => `'${word.slice(0, QUOTED_BYTES).replace(/[^ -~]/g, escapeCharacter)}'`;

/** A word that does not start like a rule is only counted, because it may be a password that lacks its `>`. */
function causeOf({ message, rule, position }: RuleError): string {
  if (message.startsWith('Unknown')) return `Error in applying operation ${quoted(rule)}: ${message}`;
  if (position === undefined) return message;
  const shown = /^[-+~%&<>#!]/.test(rule) ? `in ${quoted(rule)}` : 'not shown as it may hold a password';
  return `rule ${position}: ${message} (${shown})`;
}

/** A user may be declared again in another file, which is how CONFIG REWRITE overrides an included one. */
function usersOf(declarations: readonly Declaration[], context: RuleContext): User[] {
  const users = new Map<string, { user: User; file: string }>();
  for (const { words, place } of declarations) {
    const [name = '', ...rules] = words;
    const file = place.replace(/:\d+$/, '');
    try {
      if (users.get(name)?.file === file) throw new RuleError(`Duplicate user ${quoted(name)} found`);
      users.set(name, { user: new User(name, context).withRules(rules, context), file });
    } catch (error) {
      throw error instanceof RuleError ? new ConfigurationError(`${place}: ${causeOf(error)}`) : error;
    }
  }
  return Array.from(users.values(), ({ user }) => user);
}

/** An ACL file has no quoting: a word ends at a space or a tab. */
export function parseAclFile(text: string, path: string, context: RuleContext): User[] {
  const declarations = linesOf(text).flatMap((line, index) => {
    const [keyword, ...words] = bytesOfText(line).match(/[^ \t]+/g) ?? [];
    const place = `${path}:${index + 1}`;
    if (keyword === undefined || keyword.startsWith('#')) return [];
    if (lowerCase(keyword) === 'user' && words.length > 0) return { words, place };
    throw new ConfigurationError(`${place}: a line should start with the keyword user and a name`);
  });
  return usersOf(declarations, context);
}

export const readAclFile = (path: string, context: RuleContext): User[] =>
  parseAclFile(readFileText(path), path, context);

export function writeAclFile(path: string, users: readonly User[]): void {
  const bytes = Buffer.from(users.map(({ line }) => `${line}\n`).join(''), 'latin1');
  if (bytes.length > MAX_FILE_BYTES) throw new ConfigurationError('it would be larger than 4 MiB');
  lazyRewrite.replaceFile(path, bytes);
}

export function readUserLines(config: Config, context: RuleContext): User[] {
  const declarations = config.values.user.map((words, index) => ({
    words: words.map(bytesOfText),
    place: config.placeOf('user', index),
  }));
  return usersOf(declarations, context);
}

export function setUserLines(config: Config, users: readonly User[]): void {
  const lines = users.map((user) => [user.name, ...user.describe()].map(textOfBytes).map(quoteText).join(' '));
  config.set(['', ...lines].map((line) => ['user', line]));
}
