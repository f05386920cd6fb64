import { type Boundary, type ByteSet, RegexError, type RegexTree } from './tree.ts';

/** The most nodes that a tree may have once its counted repeats are written out. It bounds the states too. */
export const MAX_NODES = 30_000;

/** The state in which the whole pattern has matched. */
export const MATCHED = 0;
/** The `other` of a state that has one way on. */
const NO_STATE = -1;

/**
 * A pattern as a nondeterministic automaton, by Thompson's construction. A state is a number. One with a set consumes a
 * byte of that set. One with a boundary goes on if that holds. Any other is a fork, and goes both ways.
 */
export class Program {
  readonly tests: (ByteSet | Boundary | undefined)[] = [undefined];
  readonly next: number[] = [NO_STATE];
  readonly other: number[] = [NO_STATE];
  readonly start: number;
  private nodes = 0;

  constructor(tree: RegexTree) {
    this.start = this.compile(tree, MATCHED);
  }

  /** Returns the state from which matching `tree` leads to the state `then`. So a program is built from its end. */
  private compile(tree: RegexTree, then: number): number {
    if (++this.nodes > MAX_NODES) throw new RegexError(`More than ${MAX_NODES} parts once repeats are written out`);
    switch (tree.kind) {
      case 'byte':
        return this.add(tree.set, then);
      case 'boundary':
        return this.add(tree.holds, then);
      case 'sequence':
        return tree.parts.reduceRight((rest, part) => this.compile(part, rest), then);
      case 'choice':
        return tree.parts.map((part) => this.compile(part, then)).reduce((one, other) => this.fork(one, other));
      case 'repeat':
        return this.repeat(tree.part, tree.min, tree.max, then);
    }
  }

  private repeat(part: RegexTree, min: number, max: number, then: number): number {
    let state = then;
    let required = min;
    if (max === Infinity) {
      const loop = this.fork(NO_STATE, then);
      this.next[loop] = this.compile(part, loop);
      // The loop's body serves as the last required copy. Otherwise nested `+` would double the program at each level.
      state = required-- > 0 ? this.next[loop] : loop;
    } else for (let count = min; count < max; count++) state = this.fork(this.compile(part, state), then);
    for (; required > 0; required--) state = this.compile(part, state);
    return state;
  }

  private fork(one: number, other: number): number {
    return this.add(undefined, one, other);
  }

  private add(test: ByteSet | Boundary | undefined, next: number, other = NO_STATE): number {
    this.next.push(next);
    this.other.push(other);
    return this.tests.push(test) - 1;
  }
}
