export type Label = readonly [name: string, value: string];

/** Of one series' names and values together, with three bytes more for each. */
export const MAX_LABEL_BYTES = 2 ** 20;

const LENGTH_BYTES = 3;

export const bytesOfLabel = ([name, value]: Label): number => name.length + value.length + 2 * LENGTH_BYTES;

const withLength = (text: string): string =>
  String.fromCharCode(text.length & 255, (text.length >>> 8) & 255, text.length >>> 16) + text;

/** A series keeps its labels in one flat string, which costs the heap little more than their bytes. */
export const encodeLabels = (labels: readonly Label[]): string => labels.flat().map(withLength).join('');

export function decodeLabels(encoded: string): Label[] {
  let at = 0;
  function next(): string {
    const length = encoded.charCodeAt(at) | (encoded.charCodeAt(at + 1) << 8) | (encoded.charCodeAt(at + 2) << 16);
    at += LENGTH_BYTES + length;
    return encoded.slice(at - length, at);
  }
  const labels: Label[] = [];
  while (at < encoded.length) labels.push([next(), next()]);
  return labels;
}

export const valueOfLabel = (labels: readonly Label[], wanted: string): string | undefined =>
  labels.find(([name]) => name === wanted)?.[1];

/** Asks that a series has a label, or that it has not. */
export interface LabelFilter {
  readonly name: string;
  /** Undefined for any value. */
  readonly values: ReadonlySet<string> | undefined;
  readonly wanted: boolean;
}

/** Whether it names the values that a series must have, so that the index can list those series. */
export const isMatcher = ({ values, wanted }: LabelFilter): boolean => wanted && values !== undefined;

export const satisfies = (labels: readonly Label[], { name, values, wanted }: LabelFilter): boolean =>
  labels.some((label) => label[0] === name && (values?.has(label[1]) ?? true)) === wanted;
