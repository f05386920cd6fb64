// Each list holds the ascending positions of one word of a query in one document. None is empty.

type Lists = readonly (readonly number[])[];

/** Whether the words occur in this order, with at most `slop` others among them. */
export function occurInOrder(lists: Lists, slop: number): boolean {
  const cursors = lists.map(() => 0);
  for (const start of lists[0]) {
    let previous = start;
    for (let word = 1; word < lists.length; word++) {
      while (lists[word][cursors[word]] <= previous) cursors[word]++;
      if (cursors[word] === lists[word].length) return false;
      previous = lists[word][cursors[word]];
    }
    if (previous - start - (lists.length - 1) <= slop) return true;
  }
  return false;
}

/** Whether the words occur in any order, with at most `slop` others among them. */
export function occurTogether(lists: Lists, slop: number): boolean {
  const cursors = lists.map(() => 0);
  for (;;) {
    let earliest = 0;
    let last = 0;
    for (const [word, list] of lists.entries()) {
      if (list[cursors[word]] < lists[earliest][cursors[earliest]]) earliest = word;
      last = Math.max(last, list[cursors[word]]);
    }
    if (last - lists[earliest][cursors[earliest]] - (lists.length - 1) <= slop) return true;
    if (++cursors[earliest] === lists[earliest].length) return false;
  }
}

function leastDistance(first: readonly number[], second: readonly number[]): number {
  let least = Infinity;
  for (let a = 0, b = 0; a < first.length && b < second.length; first[a] < second[b] ? a++ : b++) {
    least = Math.min(least, Math.abs(first[a] - second[b]));
  }
  return least;
}

/** The root of the summed squared distances between neighbouring words, rounded down. It is at least 1. */
export function spreadOf(lists: Lists): number {
  let sum = 0;
  for (let word = 1; word < lists.length; word++) sum += leastDistance(lists[word - 1], lists[word]) ** 2;
  return Math.max(1, sum > 0 ? Math.floor(Math.sqrt(sum)) : lists.length - 1);
}
