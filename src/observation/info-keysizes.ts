import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import type { Database } from '../store/database.ts';

/**
 * Redis updates its histograms at every write. Respite spares writes that cost and visits the keys on request, so it
 * leaves the section empty where there are more keys than this: a histogram of some of them would mislead.
 */
const MAX_KEYS = 10_000;

/** By type, in Redis's order. Redis has none for streams. */
const HISTOGRAM_NAMES = {
  string: 'strings_sizes',
  list: 'lists_items',
  set: 'sets_items',
  zset: 'zsets_items',
  hash: 'hashes_items',
};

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
  for (const entry of db.scan(0, Infinity).entries) {
    const counts = histograms.get(db.typeOf(entry)) ?? [];
    const bin = binOf(db.anyCollectionOf(entry)?.size ?? db.stringOf(entry).length);
    counts[bin] = (counts[bin] ?? 0) + 1;
    histograms.set(db.typeOf(entry), counts);
  }
  return histograms;
}

export function keysizeFields({ keyspace }: Engine): InfoFields {
  const fields: InfoFields = {};
  if (keyspace.keys > MAX_KEYS) return fields;
  for (const db of keyspace.databases.filter(({ size }) => size > 0)) {
    const histograms = histogramsOf(db);
    for (const [type, name] of Object.entries(HISTOGRAM_NAMES)) {
      const bins = histograms.get(type)?.flatMap((count, bin) => `${labelOf(bin)}=${count}`);
      if (bins) fields[`db${db.number}_distrib_${name}`] = bins.join(',');
    }
  }
  return fields;
}
