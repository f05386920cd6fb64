import type { Words } from '../wire/connection.ts';
import type { Dice } from './dice.ts';

const FORWARDERS = ['return redis.call(unpack(ARGV))', 'return redis.pcall(unpack(ARGV))'];

/** The same request, made by a script: its reply goes through Lua's values and back. */
export const inScript = (dice: Dice, words: Words): Words => ['EVAL', dice.pick(FORWARDERS), '0', ...words];

/** Undoes `inScript`, and leaves any other request as it is. */
export const withoutScript = (words: Words): Words =>
  words[0] === 'EVAL' && FORWARDERS.includes(words[1]) ? words.slice(3) : words;
