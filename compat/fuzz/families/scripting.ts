import type { Dice } from '../dice.ts';
import type { CommandTuning, FuzzFamily } from '../tuning.ts';

const CONSTANTS = ['nil', 'true', 'false', '0', '-1', '3.99', '2^31', '2^53', '1e15', '0.1', '{}', 'cjson.null'];
const OPERANDS = ['ARGV[1]', 'ARGV[2]', 'tonumber(ARGV[3])', 'tonumber(ARGV[4])'];
const REPLY_FIELDS = ['ok', 'err', 'double', 'big_number', 'other'];

/** A Lua expression. Its tables have at most one named field, since the order of several is unspecified. */
function expression(dice: Dice, depth = 2): string {
  if (depth === 0 || dice.chance(0.4)) return dice.pick(dice.pick([CONSTANTS, OPERANDS]));
  const inner = (): string => expression(dice, depth - 1);
  if (dice.chance(0.3)) return `{${dice.pick(REPLY_FIELDS)} = ${inner()}}`;
  return `{${dice.times(dice.between(1, 4), inner).join(', ')}}`;
}

const integer = (dice: Dice): string => String(dice.between(-300, 300) * dice.pick([1, 1, 65_537, 2 ** 24]));

function packing(dice: Dice): string {
  const format = `'${dice.pick(['<', '>'])}${dice.pick(['b', 'B', 'h', 'H', 'i3', 'i4', 'I4', 'l', 'f', 'd'])}'`;
  const packed = `struct.pack(${format}, ${integer(dice)})`;
  return `{${packed}, struct.unpack(${format}, ${packed})}`;
}

const RESULTS: readonly ((dice: Dice) => string)[] = [
  expression,
  expression,
  (dice) => `cjson.encode(${expression(dice)})`,
  (dice) => `cjson.decode(cjson.encode(${expression(dice)}))`,
  () => 'cjson.decode(ARGV[4])',
  (dice) => `cmsgpack.pack(${expression(dice)})`,
  (dice) => `cmsgpack.unpack(cmsgpack.pack(${expression(dice)}))`,
  (dice) => `bit.${dice.pick(['band', 'bor', 'bxor', 'lshift', 'arshift', 'rol'])}(${integer(dice)}, ${integer(dice)})`,
  packing,
  () => 'redis.sha1hex(ARGV[1])',
  () => 'tostring(tonumber(ARGV[4]))',
  (dice) => `redis.${dice.pick(['call', 'pcall'])}('ECHO', ${expression(dice, 1)})`,
  (dice) => `redis.${dice.pick(['status_reply', 'error_reply'])}(${expression(dice, 1)})`,
  (dice) =>
    `{redis.setresp(3) or 0, redis.pcall('${dice.pick(['ZSCORE', 'HGET', 'LPOS', 'SADD'])}', KEYS[1], ARGV[1])}`,
];

const script: CommandTuning = {
  weight: 4,
  generate: (dice) => [
    `return ${dice.pick(RESULTS)(dice)}`,
    ...['1', dice.key(), dice.word(), dice.word(), dice.integer(), dice.float()],
  ],
};

export default { commands: { EVAL: script, EVAL_RO: script } } satisfies FuzzFamily;
