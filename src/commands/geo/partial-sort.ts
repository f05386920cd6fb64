type Compare<Item> = (a: Item, b: Item) => number;

/**
 * Brings the first `count` items into order, and leaves the rest in none. This is Bentley and McIlroy's quicksort
 * ("Engineering a Sort Function"), with their thresholds, because it is not stable and Redis's answers show its order.
 */
export function sortFirst<Item>(items: Item[], count: number, compare: Compare<Item>): void {
  const pending = [[0, items.length]];
  for (let range = pending.pop(); range; range = pending.pop()) {
    const [start, end] = range;
    if (start >= count) continue;
    if (end - start < 7) insertionSort(items, start, end, compare);
    else {
      swap(items, start, choosePivot(items, start, end, compare));
      const { lower, higher } = partition(items, start, end, compare);
      pending.push([start, start + lower], [end - higher, end]);
    }
  }
}

function swap<Item>(items: Item[], a: number, b: number, length = 1): void {
  for (let i = 0; i < length; i++) [items[a + i], items[b + i]] = [items[b + i], items[a + i]];
}

function insertionSort<Item>(items: Item[], start: number, end: number, compare: Compare<Item>): void {
  for (let next = start + 1; next < end; next++) {
    for (let at = next; at > start && compare(items[at - 1], items[at]) > 0; at--) swap(items, at - 1, at);
  }
}

function choosePivot<Item>(items: Item[], start: number, end: number, compare: Compare<Item>): number {
  const less = (a: number, b: number): boolean => compare(items[a], items[b]) < 0;
  const median = (a: number, b: number, c: number): number => {
    if (less(a, b) ? less(b, c) : less(c, b)) return b;
    return less(a, b) === less(a, c) ? c : a;
  };
  const length = end - start;
  const middle = start + (length >>> 1);
  if (length === 7) return middle;
  if (length <= 40) return median(start, middle, end - 1);
  const step = length >>> 3;
  const around = (at: number): number => median(at - step, at, at + step);
  return median(around(start + step), around(middle), around(end - 1 - step));
}

/** Splits a range around its first item, and tells how many are lower and higher. Equal ones wait at both ends. */
function partition<Item>(items: Item[], start: number, end: number, compare: Compare<Item>) {
  const pivot = items[start];
  let lowStart = start + 1;
  let highEnd = end;
  let left = lowStart;
  let right = end - 1;
  for (;;) {
    for (; left <= right && compare(items[left], pivot) <= 0; left++) {
      if (compare(items[left], pivot) === 0) swap(items, lowStart++, left);
    }
    for (; left <= right && compare(items[right], pivot) >= 0; right--) {
      if (compare(items[right], pivot) === 0) swap(items, --highEnd, right);
    }
    if (left > right) break;
    swap(items, left++, right--);
  }
  const lower = left - lowStart;
  const higher = highEnd - left;
  const fromStart = Math.min(lowStart - start, lower);
  const fromEnd = Math.min(end - highEnd, higher);
  swap(items, start, left - fromStart, fromStart);
  swap(items, left, end - fromEnd, fromEnd);
  return { lower, higher };
}
