import { Random } from '../../src/base/random.ts';
import type { CommandGroup } from '../../src/engine/groups.ts';

/** By the group whose commands they suit. */
type KeyKinds = Readonly<Record<CommandGroup, string>>;

/** Keys are named after what they hold at first: `list1`, `list2` and `list3`, of which the last starts out missing. */
const CORE_KEY_KINDS: KeyKinds = {
  string: 'string',
  bitmap: 'string',
  hyperloglog: 'hll',
  list: 'list',
  set: 'set',
  hash: 'hash',
  'sorted-set': 'zset',
  geo: 'geo',
  stream: 'stream',
};

export const COMMON_WORDS = ['a', 'b', 'c', 'd', 'e', 'ab', '0', '1', '2', '10', '-1'];
const ODD_WORDS = ['', ' ', 'A', '01', '1.5', 'a\r\nb', '\0', '\xff\xfe', 'x'.repeat(45), 'y'.repeat(65)];
const EDGE_INTEGERS = [
  ...['100', '-100', '255', '65536', '2147483647', '2147483648', '-2147483649', '4294967296', '9007199254740993'],
  ...['9223372036854775807', '-9223372036854775807', '-9223372036854775808'],
];
const EDGE_FLOATS = ['inf', '-inf', '+inf', '-0', '0.1', '1e3', '1e-7', '1e17', '.5', '3.', '1.7e308', '5e-324'];
const NOT_NUMBERS = ['', 'x', ' 1', '1 ', '+-1', '1x', 'nan'];
const NOT_INTEGERS = [...NOT_NUMBERS, '1.5', '01', '+1', '-0', '9223372036854775808'];
const PATTERNS = ['*', '*', 'a*', '?', '*1', '[a-c]', '[^a]*', 's*', '\\a', '', '[', '*[12]'];
/** The start of 2100. */
const FAR_FUTURE_SECONDS = 4_102_444_800;

/** Seeded choices, and the words that commands are made of: few enough to collide, with edge values among them. */
export class Dice extends Random {
  /** Of the command being made. `key` favours the keys that suit it. */
  group: CommandGroup = 'generic';

  /** A family's `newType` adds to them. */
  keyKinds = CORE_KEY_KINDS;

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** Both ends included. */
  between(min: number, max: number): number {
    return min + this.below(max - min + 1);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  times<Item>(count: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: count }, (_, index) => make(index));
  }

  key(group = this.group): string {
    const kind = this.keyKinds[group];
    return `${kind && this.chance(0.92) ? kind : this.pick([...new Set(Object.values(this.keyKinds))])}${this.pick([1, 1, 1, 2, 2, 3])}`;
  }

  /** A value, member or field. */
  word(): string {
    return this.pick(this.chance(0.85) ? COMMON_WORDS : this.pick([ODD_WORDS, ODD_WORDS, EDGE_INTEGERS]));
  }

  integer(): string {
    if (this.chance(0.88)) return String(this.chance(0.7) ? this.between(0, 5) : this.between(-8, 12));
    return this.pick(this.chance(0.75) ? EDGE_INTEGERS : NOT_INTEGERS);
  }

  float(): string {
    if (this.chance(0.85)) return String(this.between(-6, 12) / this.pick([1, 1, 2, 4]));
    return this.pick(this.pick([EDGE_FLOATS, EDGE_FLOATS, EDGE_INTEGERS, NOT_NUMBERS]));
  }

  pattern(): string {
    return this.pick(PATTERNS);
  }

  /** Over at once, or in whole thousands of seconds: no key may expire while two servers run at their own pace. */
  duration(unitsASecond: 1 | 1000): string {
    if (this.chance(0.12)) return this.pick(['0', '-1', '9223372036854775807', '-9223372036854775808', 'x']);
    return String(this.between(1, 100_000) * 1000 * unitsASecond);
  }

  /** Long past, or far ahead. */
  instant(unitsASecond: 1 | 1000): string {
    if (this.chance(0.15)) return this.pick(['0', '1', '-1', '9223372036854775807', 'x']);
    return String((FAR_FUTURE_SECONDS + this.below(5) * 1000) * unitsASecond);
  }

  /** Never a number that could be taken for a short time to live. */
  junk(): string {
    return this.pick([...NOT_NUMBERS, '-1', '(', 'NX', 'COUNT', '\xff']);
  }
}
