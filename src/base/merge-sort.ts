/** Negative if `a` comes first, positive if `b` does. */
export type Comparison = (a: number, b: number) => number;

/**
 * A stable sort that uses no memory on the JavaScript heap. The built-in sort, given a comparison, copies even a typed
 * array there twice. It overwrites `items`; use what it returns.
 */
export function mergeSort(items: Int32Array, compare: Comparison): Int32Array {
  let from = items;
  let to: Int32Array = new Int32Array(items.length);
  for (let width = 1; width < items.length; width *= 2) {
    for (let start = 0; start < items.length; start += width * 2) mergeRuns(from, to, start, width, compare);
    [from, to] = [to, from];
  }
  return from;
}

/** Merges the two sorted runs of `width` items that begin at `start`. */
function mergeRuns(from: Int32Array, to: Int32Array, start: number, width: number, compare: Comparison): void {
  const middle = Math.min(start + width, from.length);
  const end = Math.min(middle + width, from.length);
  for (let left = start, right = middle, at = start; at < end; at++) {
    const takesLeft = right === end || (left < middle && compare(from[left], from[right]) <= 0);
    to[at] = takesLeft ? from[left++] : from[right++];
  }
}

/** The numbers from 0 up to, but not including, `count`. */
export const indexesBelow = (count: number): Int32Array => new Int32Array(count).map((_, index) => index);
