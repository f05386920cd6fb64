import type { Document } from '../documents.ts';

export interface Corpus {
  readonly size: number;
  readonly averageLength: number;
}

/** A document's score is `finish` of the sum of `term` over the terms that it matched. */
export interface Scorer {
  /** `documents` is how many have the term. It is undefined for `*`. */
  rarity(documents: number | undefined, corpus: Corpus): number;
  term(rarity: number, frequency: number, document: Document, corpus: Corpus): number;
  /** `spread` tells how far apart the matched words stand. It is at least 1. */
  finish(sum: number, document: Document, spread: () => number): number;
  /** A union counts for its best part, and not for their sum. */
  readonly takesBest?: boolean;
}

// Redis holds these constants, and some steps, in single precision.
const K1 = Math.fround(1.2);

const wholeRarity: Scorer['rarity'] = (documents, { size }) =>
  documents === undefined ? 1 : Math.floor(Math.log2(1 + (size + 1) / Math.max(1, documents)));

const tfidf = (normOf: (document: Document) => number): Scorer => ({
  rarity: wholeRarity,
  term: (rarity, frequency) => rarity * frequency,
  finish: (sum, document, spread) =>
    normOf(document) === 0 ? 0 : (document.score * sum) / normOf(document) / spread(),
});

const standardBm25: Scorer = {
  rarity: (documents, { size }) =>
    documents === undefined ? 1 : Math.log(Math.fround(1 + Math.fround((size - documents + 0.5) / (documents + 0.5)))),
  term: (rarity, frequency, { length }, { averageLength }) =>
    (rarity * frequency * Math.fround(K1 + 1)) / (frequency + K1 * (0.25 + (0.75 * length) / averageLength)),
  finish: (sum, { score }) => score * sum,
};

const byFrequency = { rarity: () => 1, term: (_rarity: number, frequency: number) => frequency };

export const SCORERS: Readonly<Record<string, Scorer>> = {
  BM25STD: standardBm25,
  // Once all are known, these are divided by the highest.
  'BM25STD.NORM': standardBm25,
  BM25: {
    rarity: wholeRarity,
    term: (rarity, frequency, _document, { averageLength }) =>
      (rarity * frequency) / (frequency + K1 * (0.5 + 0.5 * averageLength)),
    finish: (sum, { score }, spread) => (score * sum) / spread(),
  },
  TFIDF: tfidf(({ maxFrequency }) => maxFrequency),
  'TFIDF.DOCNORM': tfidf(({ length }) => length),
  DISMAX: { ...byFrequency, finish: (sum) => sum, takesBest: true },
  DOCSCORE: { ...byFrequency, finish: (_sum, { score }) => score },
};

export const tanhScorer = (factor: number): Scorer => ({
  ...standardBm25,
  finish: (sum, { score }) => Math.tanh((score * sum) / factor),
});

/** Compares a document's payload with the query's, bit by bit. */
export function hammingScorer(payload: string, payloadOf: (document: Document) => string | undefined): Scorer {
  const finish = (_sum: number, document: Document): number => {
    const own = payloadOf(document);
    if (!own || own.length !== payload.length) return 0;
    let differences = 0;
    for (let at = 0; at < own.length; at++) {
      for (let bits = own.charCodeAt(at) ^ payload.charCodeAt(at); bits > 0; bits >>= 1) differences += bits & 1;
    }
    return 1 / (differences + 1);
  };
  return { ...byFrequency, finish };
}
