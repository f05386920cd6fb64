import type { Slice } from '../bytes/slice.ts';
import type { Call } from '../engine/call.ts';
import { findParameter, parameterOf } from '../engine/config/config.ts';

/** No parameter has a longer name. */
const LONGEST_PARAMETER_NAME = 64;

/** Tells whether the word at `index` is a secret. */
type SecretRule = (words: readonly Slice[], index: number) => boolean;

const from =
  (first: number): SecretRule =>
  (_, index) =>
    index >= first;

/** The `count` words after a keyword that stands at `earliest` or later. */
const after =
  (keyword: string, count: number, earliest: number): SecretRule =>
  (words, index) =>
    words.slice(Math.max(earliest, index - count), index).some((word) => word.is(keyword));

const migrationSecrets = [after('AUTH', 1, 6), after('AUTH2', 2, 6)];

function isSecretSetting(words: readonly Slice[], index: number): boolean {
  if (index < 3 || index % 2 === 0 || words[index - 1].length > LONGEST_PARAMETER_NAME) return false;
  const name = findParameter(words[index - 1].toString());
  return name !== undefined && parameterOf(name).secret === true;
}

/** By a command's own name, which renaming leaves alone. A rule also holds for a request that then fails. */
const SECRET_RULES: Readonly<Record<string, SecretRule | undefined>> = {
  auth: from(1),
  hello: after('AUTH', 2, 1),
  migrate: (words, index) => migrationSecrets.some((isSecret) => isSecret(words, index)),
  'acl|setuser': from(2),
  'acl|getuser': from(2),
  'acl|deluser': from(2),
  'config|set': isSecretSetting,
};

export interface WordLimits {
  readonly words: number;
  readonly bytesAWord: number;
  readonly bytes: number;
}

function shorten(word: Slice, room: number): string {
  return word.length <= room ? word.toString() : `${word.range(0, room)}... (${word.length - room} more bytes)`;
}

/** A request as MONITOR and SLOWLOG may show it: without its secrets, and cut to the limits. */
export function shownWords({ command, args }: Pick<Call, 'command' | 'args'>, limits: WordLimits): string[] {
  const { words, count } = args;
  const isSecret = SECRET_RULES[command.name];
  const wanted = count > limits.words ? limits.words - 1 : count;
  const shown: string[] = [];
  for (let index = 0, room = limits.bytes; index < wanted && room > 0; index++) {
    const word = isSecret?.(words, index) ? '(redacted)' : shorten(words[index], Math.min(room, limits.bytesAWord));
    shown.push(word);
    room -= word.length;
  }
  if (shown.length < count) shown.push(`... (${count - shown.length} more arguments)`);
  return shown;
}
