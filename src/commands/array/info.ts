import { ReplyError } from '../../base/errors.ts';
import type { UInt64 } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { MAX_INDEX } from '../../types/array/indexes.ts';
import { isDense, type SliceLayout } from '../../types/array/layout.ts';
import { replyWithIndex } from './indexes.ts';
import { READING } from './read.ts';

const summaryOf = ({ size, length, cursor, layout }: ArrayValue): Record<string, UInt64> => ({
  count: size,
  len: length,
  'next-insert-index': cursor > MAX_INDEX ? 0 : cursor,
  slices: layout.records.size,
  'directory-size': layout.directorySize,
  'super-dir-entries': layout.blocks,
  'slice-size': layout.sliceSize,
});

function statisticsOf(layout: SliceLayout): Record<'counts' | 'averages', Record<string, number>> {
  const dense = { slices: 0, capacity: 0, elements: 0 };
  const sparse = { ...dense };
  layout.forEach((slice) => {
    const totals = isDense(slice) ? dense : sparse;
    totals.slices++;
    totals.capacity += slice.capacity;
    totals.elements += slice.count;
  });
  return {
    counts: { 'dense-slices': dense.slices, 'sparse-slices': sparse.slices },
    averages: {
      'avg-dense-size': dense.capacity / (dense.slices || 1),
      'avg-dense-fill': dense.elements / (dense.capacity || 1),
      'avg-sparse-size': sparse.capacity / (sparse.slices || 1),
    },
  };
}

export const arinfo = command({
  ...READING,
  name: 'ARINFO',
  summary: "Returns an array's count, length and cursor, and the slices in which Redis would hold it.",
  syntax: 'key [FULL]',
  run({ args, db, reply }) {
    const key = args.next();
    const full = args.accept('FULL');
    args.expectEnd();
    const array = db.collections.findForRead(key, ArrayValue);
    if (!array) throw new ReplyError('ERR no such key');
    const statistics = full ? statisticsOf(array.layout) : undefined;
    const integers = Object.entries({ ...summaryOf(array), ...statistics?.counts });
    const doubles = Object.entries(statistics?.averages ?? {});
    reply.map(integers.length + doubles.length);
    for (const [name, value] of integers) {
      reply.bulk(name);
      replyWithIndex(reply, value);
    }
    for (const [name, value] of doubles) {
      reply.bulk(name);
      reply.double(value);
    }
  },
});
