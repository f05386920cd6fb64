/** Whether at most `max` insertions, deletions and replacements turn one word into the other (Levenshtein). */
export function isWithinEdits(first: string, second: string, max: number): boolean {
  if (Math.abs(first.length - second.length) > max) return false;
  const row = Array.from({ length: second.length + 1 }, (_, column) => column);
  for (let line = 1; line <= first.length; line++) {
    let diagonal = row[0];
    let least = line;
    row[0] = line;
    for (let column = 1; column <= second.length; column++) {
      const replaced = diagonal + (first[line - 1] === second[column - 1] ? 0 : 1);
      diagonal = row[column];
      row[column] = Math.min(replaced, row[column] + 1, row[column - 1] + 1);
      least = Math.min(least, row[column]);
    }
    if (least > max) return false;
  }
  return row[second.length] <= max;
}
