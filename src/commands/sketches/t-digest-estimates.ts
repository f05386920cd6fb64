import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { Distribution } from '../../types/sketches/distribution.ts';
import type { TDigest } from '../../types/sketches/t-digest.ts';
import { refuseUnless } from './shared.ts';
import { findDigest } from './t-digest.ts';

/** The rank of any value in an empty digest. */
const NO_RANK = -2;

const ESTIMATES = {
  since: '2.4.0',
  flags: ['readonly'],
  categories: ['read', 'fast', 'tdigest'],
  keys: ['RO access'],
} as const;

type Estimate = (input: number, distribution: Distribution, digest: TDigest) => number;

/** Reads the key and then every input, and gives an estimate for each. All are NaN for an empty digest. */
function estimateEach(call: Call, read: (args: Args) => number, estimate: Estimate): number[] {
  const { args } = call;
  const digest = findDigest(call, args.next());
  const inputs = Array.from({ length: args.remaining }, () => read(args));
  if (digest.weight === 0) return inputs.fill(Number.NaN);
  const distribution = new Distribution(digest);
  return inputs.map((input) => estimate(input, distribution, digest));
}

function replyWithValues(call: Call, read: (args: Args) => number, estimate: Estimate): void {
  const values = estimateEach(call, read, estimate);
  call.reply.array(values.length);
  for (const value of values) call.reply.double(value);
}

function replyWithRanks(call: Call, estimate: Estimate): void {
  const ranks = estimateEach(call, (args) => args.double('ERR T-Digest: error parsing value'), estimate);
  call.reply.array(ranks.length);
  for (const rank of ranks) call.reply.integer(Number.isNaN(rank) ? NO_RANK : rank);
}

function readQuantile(args: Args): number {
  const quantile = args.double('ERR T-Digest: error parsing quantile');
  refuseUnless(quantile >= 0 && quantile <= 1, 'ERR T-Digest: quantile should be in [0,1]');
  return quantile;
}

function readRank(args: Args): number {
  const rank = args.integer('ERR T-Digest: error parsing rank');
  refuseUnless(rank >= 0, 'ERR T-Digest: rank needs to be non negative');
  return rank;
}

function replyWithExtreme(call: Call, which: 'min' | 'max'): void {
  const digest = findDigest(call, call.args.next());
  call.reply.double(digest.weight === 0 ? Number.NaN : digest[which]);
}

const min = command({
  name: 'TDIGEST.MIN',
  summary: 'Returns the smallest observation of a t-digest.',
  ...ESTIMATES,
  syntax: 'key',
  run: (call) => replyWithExtreme(call, 'min'),
});

const max = command({
  name: 'TDIGEST.MAX',
  summary: 'Returns the largest observation of a t-digest.',
  ...ESTIMATES,
  syntax: 'key',
  run: (call) => replyWithExtreme(call, 'max'),
});

const quantile = command({
  name: 'TDIGEST.QUANTILE',
  summary: 'Estimates for each fraction the value below which that share of the observations lies.',
  ...ESTIMATES,
  syntax: 'key quantile:float...',
  run: (call) =>
    replyWithValues(call, readQuantile, (share, distribution, { weight }) => distribution.valueAt(share * weight)),
});

const cdf = command({
  name: 'TDIGEST.CDF',
  summary: 'Estimates for each value the share of the observations below it. Equal ones count half.',
  ...ESTIMATES,
  syntax: 'key value:float...',
  run: (call) =>
    replyWithValues(
      call,
      (args) => args.double('ERR T-Digest: error parsing cdf'),
      (value, distribution, { weight }) => distribution.positionOf(value) / weight,
    ),
});

const rank = command({
  name: 'TDIGEST.RANK',
  summary: 'Estimates for each value the number of observations below it. Equal ones count half.',
  ...ESTIMATES,
  syntax: 'key value:float...',
  run: (call) =>
    replyWithRanks(call, (value, distribution, digest) =>
      value < digest.min ? -1 : Math.abs(Math.ceil(distribution.positionOf(value) - 0.5)),
    ),
});

const revrank = command({
  name: 'TDIGEST.REVRANK',
  summary: 'Estimates for each value the number of observations above it. Equal ones count half.',
  ...ESTIMATES,
  syntax: 'key value:float...',
  run: (call) =>
    replyWithRanks(call, (value, distribution, digest) =>
      value > digest.max ? -1 : digest.weight - Math.round(distribution.positionOf(value)),
    ),
});

const byrank = command({
  name: 'TDIGEST.BYRANK',
  summary: 'Estimates the value at each rank, where 0 is the smallest observation.',
  ...ESTIMATES,
  syntax: 'key rank:int...',
  run: (call) =>
    replyWithValues(call, readRank, (index, distribution, { weight }) =>
      index >= weight ? Infinity : distribution.valueAt(index),
    ),
});

const byrevrank = command({
  name: 'TDIGEST.BYREVRANK',
  summary: 'Estimates the value at each rank, where 0 is the largest observation.',
  ...ESTIMATES,
  syntax: 'key reverse-rank:int...',
  run: (call) =>
    replyWithValues(call, readRank, (index, distribution, digest) => {
      if (index >= digest.weight) return -Infinity;
      return index === 0 ? digest.max : distribution.valueAt(digest.weight - 1 - index);
    }),
});

const trimmedMean = command({
  name: 'TDIGEST.TRIMMED_MEAN',
  summary: 'Estimates the mean of the observations between two quantiles.',
  ...ESTIMATES,
  categories: ['read', 'tdigest'],
  syntax: 'key low-cut-quantile:float high-cut-quantile:float',
  run(call) {
    const { args, reply } = call;
    const digest = findDigest(call, args.next());
    const low = args.double('ERR T-Digest: error parsing low_cut_percentile');
    const high = args.double('ERR T-Digest: error parsing high_cut_percentile');
    const areShares = Math.min(low, high) >= 0 && Math.max(low, high) <= 1;
    refuseUnless(areShares, 'ERR T-Digest: low_cut_percentile and high_cut_percentile should be in [0,1]');
    refuseUnless(low < high, 'ERR T-Digest: low_cut_percentile should be lower than high_cut_percentile');
    const { weight } = digest;
    reply.double(new Distribution(digest).meanBetween(Math.floor(weight * low), Math.ceil(weight * high)));
  },
});

export const tDigestEstimateCommands = [min, max, quantile, cdf, rank, revrank, byrank, byrevrank, trimmedMean];
