import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DurationHistogram } from '../../src/engine/duration-histogram.ts';

const durations = fc.array(fc.double({ min: 0, max: 1e7, noNaN: true }), { minLength: 1 });

function histogramOf(values) {
  const histogram = new DurationHistogram();
  for (const value of values) histogram.add(value);
  return histogram;
}

test('a percentile is at most an eighth above the true one', () => {
  fc.assert(
    fc.property(durations, fc.integer({ min: 0, max: 100 }), (values, percent) => {
      const exact = values.toSorted((a, b) => a - b)[Math.max(1, Math.round((values.length * percent) / 100)) - 1];
      const estimate = histogramOf(values).percentile(percent);
      expect(estimate).toBeGreaterThanOrEqual(exact);
      expect(estimate).toBeLessThanOrEqual(exact * 1.125 + 1 / 16);
    }),
  );
});

test('cumulative counts are exact', () => {
  fc.assert(
    fc.property(durations, (values) => {
      const totals = [...histogramOf(values).cumulative()];
      expect(totals.at(-1)[1]).toBe(values.length);
      for (const [bound, total] of totals) expect(total).toBe(values.filter((value) => value < bound).length);
    }),
  );
});
