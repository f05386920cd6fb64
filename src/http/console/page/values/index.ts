import type { FunctionComponent } from 'preact';
import type { TypeName } from '../keys/types.ts';
import { ArrayView, HashView, ListView, SetView, SortedSetView } from './collections.tsx';
import { JsonView } from './json.tsx';
import type { ValueProps } from './props.ts';
import { BloomView, CountMinView, CuckooView, DigestView, SuggestionsView, TopKView } from './sketches.tsx';
import { StreamView } from './stream.tsx';
import { StringView } from './string.tsx';
import { TimeSeriesView } from './time-series.tsx';
import { VectorSetView } from './vector-set.tsx';

export const VALUE_VIEWS: Record<TypeName, FunctionComponent<ValueProps>> = {
  string: StringView,
  hash: HashView,
  list: ListView,
  set: SetView,
  zset: SortedSetView,
  stream: StreamView,
  array: ArrayView,
  'ReJSON-RL': JsonView,
  'TSDB-TYPE': TimeSeriesView,
  vectorset: VectorSetView,
  'MBbloom--': BloomView,
  MBbloomCF: CuckooView,
  'CMSk-TYPE': CountMinView,
  'TopK-TYPE': TopKView,
  'TDIS-TYPE': DigestView,
  trietype0: SuggestionsView,
};
