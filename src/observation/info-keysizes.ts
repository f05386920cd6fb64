import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import type { Database } from '../store/database.ts';

/**
 * Redis updates its histograms at every write. Respite spares writes that cost and visits the keys on request, so it
 * leaves the section empty where there are more keys than this: a histogram of some of them would mislead.
 */
const MAX_KEYS = 10_000;

const STRINGS = { name: 'string', sizeHistogram: 'strings_sizes' };

/** Bin 0 is for empty strings, and bin n for the sizes from 2^(n − 1) up to the next power of two. */
const binOf = (size: number): number => (size === 0 ? 0 : size.toString(2).length);

function labelOf(bin: number): string {
  if (bin === 0) return '0';
  const power = bin - 1;
  return `${2 ** (power % 10)}${['', 'K', 'M', 'G', 'T'][Math.floor(power / 10)]}`;
}

/** The number of keys in each bin, by type. Bins without a key are holes. */
function histogramsOf(db: Database): Map<string, number[]> {
  const histograms = new Map<string, number[]>();
  for (const entry of db.keys.all()) {
    const counts = histograms.get(db.keys.typeOf(entry)) ?? [];
    const bin = binOf(db.collections.ofAnyType(entry)?.size ?? db.strings.of(entry).length);
    counts[bin] = (counts[bin] ?? 0) + 1;
    histograms.set(db.keys.typeOf(entry), counts);
  }
  return histograms;
}

export function keysizeFields({ keyspace, types }: Engine): InfoFields {
  const fields: InfoFields = {};
  if (keyspace.keys > MAX_KEYS) return fields;
  for (const db of keyspace.databases.filter(({ size }) => size > 0)) {
    const histograms = histogramsOf(db);
    for (const { name, sizeHistogram } of [STRINGS, ...types.all]) {
      const bins = histograms.get(name)?.flatMap((count, bin) => `${labelOf(bin)}=${count}`);
      if (bins && sizeHistogram) fields[`db${db.number}_distrib_${sizeHistogram}`] = bins.join(',');
    }
  }
  return fields;
}
