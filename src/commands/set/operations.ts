import type { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';
import { SetValue } from '../../types/set/set.ts';

/** A missing key is an empty set. */
export type Operands = readonly (SetValue | undefined)[];

/** Fills `result`, which is empty. The order of its steps decides the order and encoding that clients see. */
export type SetOperation = (operands: Operands, result: SetValue) => void;

export const readOperands = (db: Database, keys: readonly Slice[]): Operands =>
  keys.map((key) => db.collections.findForRead(key, SetValue));

const present = (operands: Operands): SetValue[] => operands.filter((set) => set !== undefined);

/** Visits the members that all operands have, in the order of the smallest, and counts them. Stops at `limit`. */
export function forEachCommon(operands: Operands, limit: number, visit?: (member: Slice) => void): number {
  if (operands.includes(undefined)) return 0;
  const [smallest, ...others] = [...new Set(present(operands))].sort((a, b) => a.size - b.size);
  let count = 0;
  smallest.some((member) => {
    for (const other of others) if (!other.has(member)) return false;
    visit?.(member);
    return ++count >= limit;
  });
  return count;
}

export const intersect: SetOperation = (operands, result) => {
  const smallest = operands.reduce((a, b) => ((b?.size ?? 0) < (a?.size ?? 0) ? b : a));
  if (smallest?.encoding !== 'intset') result.convert('listpack');
  forEachCommon(operands, Infinity, (member) => result.add(member));
  result.preferIntegers();
};

export const unite: SetOperation = (operands, result) => {
  for (const set of present(operands)) set.forEach((member) => result.add(member));
};

/** Either looks each member of the first set up in the others, or copies it and removes theirs: whichever is less work. */
export const subtract: SetOperation = ([first, ...rest], result) => {
  if (!first || rest.includes(first)) return;
  const others = present(rest);
  const lookups = first.size * (others.length + 1);
  const copiesAndRemovals = others.reduce((sum, set) => sum + set.size, first.size);
  if (Math.floor(lookups / 2) <= copiesAndRemovals) {
    others.sort((a, b) => b.size - a.size);
    first.forEach((member) => others.some((other) => other.has(member)) || result.add(member));
    return;
  }
  unite([first], result);
  for (const other of others) if (result.size > 0) other.forEach((member) => result.delete(member));
};
