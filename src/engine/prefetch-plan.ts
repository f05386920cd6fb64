import type { Args } from '../resp/args.ts';
import type { KeySpec } from './key-specs.ts';
import { type Argument, fewestWords } from './syntax.ts';

const MEMBER_NAMES = ['member', 'field'];

/** Where a request's words are likely to be looked up. It serves speed alone, so it may be wrong for an unusual request. */
export class PrefetchPlan {
  /** 0 if no key has a fixed place. */
  readonly firstKey: number = 0;
  readonly keyStep: number = 1;
  /** Where the first member of the key's collection stands in a request without options, or 0. */
  readonly member: number = 0;
  /** Counted from the end when negative. */
  private readonly lastKey: number = 0;
  /** Whether the word before the first key counts the keys, in place of `lastKey`. */
  private readonly counted: boolean = false;

  constructor(specs: readonly KeySpec[], syntax: readonly Argument[], nameWords: number) {
    if (specs[0]?.begin.type !== 'index') return;
    const { index } = specs[0].begin;
    const { find } = specs[0];
    if (find.type === 'keynum') {
      this.firstKey = index + find.firstKey;
      this.counted = true;
    } else if (find.type === 'range') {
      this.firstKey = index;
      this.lastKey = find.lastKey < 0 ? find.lastKey : index + find.lastKey;
      this.keyStep = find.keyStep;
      if (find.lastKey === 0) this.member = placeOfMember(syntax, nameWords);
    }
  }

  /** The request must reach to `firstKey`. The result may lie beyond its end. */
  lastKeyOf(args: Args): number {
    if (this.counted) return this.firstKey - 1 + Number(args.at(this.firstKey - 1).toInteger() ?? 0);
    return this.lastKey < 0 ? args.count + this.lastKey : this.lastKey;
  }
}

function placeOfMember(syntax: readonly Argument[], firstIndex: number): number {
  for (const [at, { name, type, token, optional, children = [] }] of syntax.entries()) {
    if (optional) continue;
    const index = firstIndex + fewestWords(syntax.slice(0, at)) + (token ? 1 : 0);
    const place = type === 'block' ? placeOfMember(children, index) : MEMBER_NAMES.includes(name) ? index : 0;
    if (place > 0) return place;
  }
  return 0;
}
