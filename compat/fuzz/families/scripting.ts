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

/** Around the bounds of 32, 53 and 64 bits. Adding 2^32 shows whether a function keeps only the low half. */
function wide(dice: Dice): string {
  if (dice.chance(0.08))
    return dice.pick(['1/0', '-1/0', '1e300', '2^63 + 2^11', '2^64', 'nil', "'x'", "'4294967298'", "'-1e10'"]);
  const base = dice.pick(['0', '0', '2^30', '2^31', '2^31', '2^32', '2^32', '2^33', '2^40', '2^53', '2^62', '2^63']);
  return `${dice.pick(['', '', '-'])}${base} + ${dice.between(-3, 4) + dice.pick([0, 0, 0, 0.5])}`;
}

/** For a count that costs time or memory: its low 32 bits are a small number. */
const wideAndSmall = (dice: Dice): string =>
  `${dice.pick(['0', '2^32', '-2^32', '2^40', '2^63'])} + ${dice.between(-2, 4)}`;

/** Every library function that takes an integer. `W` stands for a wide argument, and `S` for one that is also small. */
const INTEGER_CALLS = [
  ...[
    'unpack(t, W, W)',
    'unpack(t, W)',
    'select(W, 1, 2, 3)',
    "tonumber('101', W)",
    "error('e', S)",
    'ipairs(t)(t, W)',
  ],
  ...["collectgarbage('setpause', W) and collectgarbage('setpause', 200)", 'tostring(W)'],
  ...[
    's:sub(W)',
    's:sub(W, W)',
    's:byte(W)',
    's:byte(W, W)',
    "s:find('l', W)",
    "s:find('', W, true)",
    "s:match('.', W)",
  ],
  ...["s:gsub('.', 'x', W)", 's:rep(S)', 'string.char(65, W)', "string.format('%d %5i|%x', W, W, W)"],
  ...["string.format('%o %u %%%X', W, W, W)", "string.format('%c', W)", "string.format('%s %.3f', W, W)"],
  ...[
    "table.concat(t, ',', W, W)",
    "table.concat(t, ',', W)",
    'table.remove(t, W)',
    "table.insert(t, S, 'x'), unpack(t)",
  ],
  ...['table.insert(t, W), t[4]', 'table.maxn({[W] = 1})', 'math.ldexp(1, W)', 'math.floor(W)', 'math.fmod(W, 7)'],
  ...[
    'math.randomseed(W), math.random(1000)',
    'math.randomseed(1), math.random(W)',
    'math.randomseed(1), math.random(W, W)',
  ],
  ...['bit.tobit(W)', 'bit.tohex(W, W)', 'bit.bswap(W)', 'bit.band(W, W)', 'bit.rshift(W, W)', 'bit.ror(W, W)'],
  ...[
    "struct.pack('i4l', W, W)",
    "struct.pack('LB', W, W)",
    "struct.unpack('b', s, W)",
    "struct.unpack('dc0', struct.pack('d', W) .. s)",
  ],
  ...[
    'cjson.encode(W)',
    'cjson.encode({[W] = 1})',
    'cjson.new().encode_max_depth(W)',
    'cjson.new().decode_max_depth(W)',
  ],
  ...['cjson.new().encode_number_precision(W)', 'cjson.new().encode_sparse_array(true, W, W)'],
  ...['cmsgpack.pack(W)', 'cmsgpack.pack({[W] = 1})', 'cmsgpack.unpack_one(s, W)', 'cmsgpack.unpack_limit(s, W, W)'],
  ...['redis.setresp(W)', 'redis.set_repl(W)', "redis.log(W, 'x')", "redis.call('ECHO', W)", 'redis.sha1hex(W)'],
];

/** Its results come back as text, so that no digit is lost. */
function integerCall(dice: Dice): string {
  const call = dice.pick(INTEGER_CALLS).replace(/\b[WS]\b/g, (mark) => (mark === 'W' ? wide : wideAndSmall)(dice));
  const spelled =
    "for i, v in pairs(r) do r[i] = type(v) == 'number' and ('%.17g'):format(v):gsub('-nan', 'nan') or tostring(v) end";
  return `(function(s, t) local r = {${call}} ${spelled} return r end)('hello', {'a', 'b', 'c'})`;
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
    `return ${(dice.chance(0.5) ? integerCall : dice.pick(RESULTS))(dice)}`,
    ...['1', dice.key(), dice.word(), dice.word(), dice.integer(), dice.float()],
  ],
};

export default { commands: { EVAL: script, EVAL_RO: script } } satisfies FuzzFamily;
