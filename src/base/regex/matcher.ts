// JavaScript's own regular expressions backtrack, so a client's pattern of a few characters could hold the server for
// years. This matcher follows all ways through a pattern at once, and enters each state at most once for each byte of
// the text. That is linear, but a large pattern still makes it slow, so its steps are also paid from a budget.

import { MATCHED, Program } from './program.ts';
import { type ByteSet, NO_BYTE, RegexError, type RegexTree } from './tree.ts';

const FREE_STEPS = 10_000_000;
const STEPS_A_BYTE = 64;

/** The work that all the matchers of one command may do. A step is one state entered at one place in a text. */
export class MatchBudget {
  constructor(private steps = FREE_STEPS) {}

  /** Call it once for each text, however many patterns are tried on it. */
  allowFor(textBytes: number): void {
    this.steps += (textBytes + 1) * STEPS_A_BYTE;
  }

  spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) throw new RegexError('Too costly to match against this data');
  }
}

/** Tells whether a pattern matches anywhere in a text. */
export class Matcher {
  private readonly program: Program;
  /** The bytes with which a match can begin, or undefined if it can be empty. */
  private readonly firstBytes: ByteSet | undefined;
  /** For each state, the number of the last place at which it was entered. */
  private readonly enteredAt: Float64Array;
  /** Counts the places that were visited, over all texts, so that `enteredAt` never needs clearing. */
  private place = 0;
  /** The states that are yet to be entered at this place, and then those that wait for its byte. */
  private readonly pending: number[] = [];
  private readonly waiting: number[] = [];

  constructor(tree: RegexTree) {
    this.program = new Program(tree);
    this.enteredAt = new Float64Array(this.program.tests.length);
    this.firstBytes = firstBytesOf(this.program);
  }

  /** The text is `bytes` from `start` up to `end`. Throws a RegexError if the budget runs out. */
  test(budget: MatchBudget, bytes: Uint8Array, start = 0, end = bytes.length): boolean {
    const { program, firstBytes, pending, waiting } = this;
    pending.length = waiting.length = 0;
    for (let at = start; at <= end; at++) {
      if (firstBytes && pending.length === 0) while (at < end && !firstBytes[bytes[at]]) at++;
      const byte = at < end ? bytes[at] : NO_BYTE;
      pending.push(program.start);
      if (this.enterPending(budget, at > start ? bytes[at - 1] : NO_BYTE, byte)) return true;
      for (let state = waiting.pop(); state !== undefined; state = waiting.pop()) {
        if (byte !== NO_BYTE && (program.tests[state] as ByteSet)[byte]) pending.push(program.next[state]);
      }
    }
    return false;
  }

  /** Follows every way that consumes no byte. Returns whether one of them completes the match. */
  private enterPending(budget: MatchBudget, before: number, after: number): boolean {
    const { enteredAt, pending } = this;
    const { tests, next, other } = this.program;
    const place = ++this.place;
    let steps = 0;
    for (let state = pending.pop(); state !== undefined; state = pending.pop()) {
      if (enteredAt[state] === place) continue;
      enteredAt[state] = place;
      steps++;
      if (state === MATCHED) break;
      const test = tests[state];
      if (test === undefined) pending.push(next[state], other[state]);
      else if (typeof test !== 'function') this.waiting.push(state);
      else if (test(before, after)) pending.push(next[state]);
    }
    budget.spend(steps);
    return enteredAt[MATCHED] === place;
  }
}

/** It takes every boundary to hold, so the set may have bytes to spare. */
function firstBytesOf({ start, tests, next, other }: Program): ByteSet | undefined {
  const sets = new Set<ByteSet>();
  const reached = new Set([start]);
  for (const state of reached) {
    if (state === MATCHED) return undefined;
    const test = tests[state];
    if (test instanceof Uint8Array) sets.add(test);
    else reached.add(next[state]);
    if (test === undefined) reached.add(other[state]);
  }
  const first = new Uint8Array(256);
  for (const set of sets) for (let byte = 0; byte < 256; byte++) first[byte] |= set[byte];
  return first;
}
