import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

const index = (dice: Dice): string => (dice.chance(0.5) ? String(dice.between(-150, 150)) : dice.integer());
const offset = (dice: Dice): string => (dice.chance(0.7) ? String(dice.below(150)) : dice.integer());
const bit = (dice: Dice): string => (dice.chance(0.95) ? dice.pick(['0', '1']) : dice.integer());

function encoding(dice: Dice): string {
  if (dice.chance(0.03)) return dice.pick(['u64', 'i65', 'i0', 'u08', 'I8', 'U8', 'u', '8']);
  return dice.pick([`i${dice.between(1, 64)}`, `u${dice.between(1, 63)}`, 'i64', 'u63', 'i8', 'u2']);
}

/** Near a power of two, where fields overflow. */
function operand(dice: Dice): string {
  if (dice.chance(0.5)) return dice.integer();
  return String(dice.pick([1n, -1n]) * 2n ** BigInt(dice.pick([dice.below(64), 62, 63])) + BigInt(dice.between(-1, 1)));
}

const fieldArguments = {
  encoding,
  offset: (dice: Dice) => (dice.chance(0.3) ? `#${dice.between(-1, 12)}` : offset(dice)),
  value: operand,
  increment: operand,
};

const runsOfBytes = (dice: Dice): string =>
  dice.times(3, () => dice.pick(['\0', '\xff', '\x10']).repeat(dice.below(12))).join('');

export default {
  groups: ['bitmap'],
  arguments: { start: index, end: index, offset, bit },
  commands: {
    SETBIT: { arguments: { value: bit } },
    BITFIELD: { weight: 3, arguments: fieldArguments },
    BITFIELD_RO: { arguments: fieldArguments },
  },
  setUp: (dice) => (dice.chance(0.3) ? [['SET', 'string2', runsOfBytes(dice)]] : []),
} satisfies FuzzFamily;
