import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexesBelow, mergeSort } from '../../src/base/merge-sort.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { SliceList } from '../../src/bytes/slice-list.ts';

test('mergeSort gives the order of the built-in stable sort', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { size: 'large' }), (weights) => {
      const compare = (a, b) => weights[a] - weights[b];
      expect([...mergeSort(indexesBelow(weights.length), compare)]).toEqual([...weights.keys()].sort(compare));
    }),
  );
});

test('a SliceList gives back what went in, across its chunks', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(3000)), (lengths) => {
      const texts = lengths.map((length, index) => String(index % 10).repeat(length));
      const list = new SliceList();
      for (const text of texts) list.push(Slice.from(text));
      expect(Array.from({ length: list.length }, (_, index) => list.at(index).toString())).toEqual(texts);
    }),
  );
});
