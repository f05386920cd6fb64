/** A stretch of bytes that two strings share, with its start in each. */
export interface Match {
  readonly first: number;
  readonly second: number;
  readonly length: number;
}

/**
 * A bit for each pair of prefixes that end in different bytes, row by row: set where dropping the first one's last byte
 * leaves a longer common subsequence than dropping the second's. Only one row of the lengths themselves is kept.
 */
function chartChoices(first: Uint8Array, second: Uint8Array): Uint8Array {
  const choices = new Uint8Array(Math.ceil((first.length * second.length) / 8));
  const lengths = new Int32Array(second.length);
  for (let i = 0, cell = 0; i < first.length; i++) {
    const byte = first[i];
    let left = 0;
    let diagonal = 0;
    for (let j = 0; j < second.length; j++, cell++) {
      const above = lengths[j];
      if (byte === second[j]) left = diagonal + 1;
      else if (above > left) {
        left = above;
        choices[cell >>> 3] |= 1 << (cell & 7);
      }
      lengths[j] = left;
      diagonal = above;
    }
  }
  return choices;
}

/** The stretches of a longest common subsequence, the last one first. The product of the lengths must be below 2^31. */
export function longestCommonSubsequence(first: Uint8Array, second: Uint8Array): Match[] {
  const choices = chartChoices(first, second);
  const matches: Match[] = [];
  let i = first.length - 1;
  let j = second.length - 1;
  while (i >= 0 && j >= 0) {
    const cell = i * second.length + j;
    let length = 0;
    for (; i >= 0 && j >= 0 && first[i] === second[j]; i--, j--) length++;
    if (length > 0) matches.push({ first: i + 1, second: j + 1, length });
    else if (choices[cell >>> 3] & (1 << (cell & 7))) i--;
    else j--;
  }
  return matches;
}
