import { ReplyError } from '../base/errors.ts';
import { splitWords } from '../base/quoting.ts';
import type { Slice } from '../bytes/slice.ts';
import type { CommandFlag } from '../engine/definition.ts';

const [HASH, BANG, LINE_FEED] = Buffer.from('#!\n');
const LONGEST_SHEBANG = 64 * 1024;

/** In the order in which FUNCTION LIST shows them. */
export const SCRIPT_FLAGS = ['no-writes', 'allow-oom', 'allow-stale', 'no-cluster', 'allow-cross-slot-keys'] as const;
export type ScriptFlag = (typeof SCRIPT_FLAGS)[number];

/** Upstash's own flag, accepted only over HTTP. It lets scripts run side by side there, and has no effect here. */
export const KEY_LOCKING = 'allow-key-locking';

export const findScriptFlag = (name: string): ScriptFlag | undefined => SCRIPT_FLAGS.find((flag) => flag === name);

/** What a script with these flags is to the gates. */
export function commandFlagsOf(flags: readonly ScriptFlag[]): CommandFlag[] {
  const writes = !flags.includes('no-writes');
  const found: CommandFlag[] = writes ? ['write'] : [];
  if (writes && !flags.includes('allow-oom')) found.push('denyoom');
  if (flags.includes('allow-stale')) found.push('stale');
  return found;
}

const hasShebang = (source: Slice): boolean => source.length >= 2 && source.at(0) === HASH && source.at(1) === BANG;

/** The words of a source's `#!` line, if it has one. `errors` are for a line without an end, and for bad quoting. */
export function shebangOf(source: Slice, errors: readonly [string, string]): string[] | undefined {
  if (!hasShebang(source)) return undefined;
  const end = source.toBuffer().indexOf(LINE_FEED);
  if (end < 0) throw new ReplyError(errors[0]);
  if (end > LONGEST_SHEBANG) throw new ReplyError(`ERR The #! line is longer than ${LONGEST_SHEBANG} bytes`);
  const words = splitWords(source.range(0, end).toString());
  if (!words) throw new ReplyError(errors[1]);
  return words;
}

/** The line break stays, so that errors name the right lines. */
export const withoutShebang = (source: Slice): Slice =>
  hasShebang(source) ? source.range(source.toBuffer().indexOf(LINE_FEED)) : source;

/** The flags of an EVAL script. Undefined without a shebang: such a script is checked command by command. */
export function declaredFlags(source: Slice, overHttp: boolean): ScriptFlag[] | undefined {
  const words = shebangOf(source, ['ERR Invalid script shebang', 'ERR Invalid engine in script shebang']);
  if (!words) return undefined;
  if (words[0] !== '#!lua') throw new ReplyError(`ERR Unexpected engine in script shebang: ${words[0]}`);
  return words.slice(1).flatMap((option) => {
    if (!option.startsWith('flags=')) throw new ReplyError(`ERR Unknown lua shebang option: ${option}`);
    const list = option.slice('flags='.length);
    return (list === '' ? [] : list.split(',')).flatMap((name) => {
      if (overHttp && name === KEY_LOCKING) return [];
      const flag = findScriptFlag(name);
      if (!flag) throw new ReplyError(`ERR Unexpected flag in script shebang: ${name}`);
      return flag;
    });
  });
}
