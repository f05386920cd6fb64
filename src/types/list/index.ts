import { valueType } from '../value-type.ts';
import { LIST_EVENTS, LIST_PARAMETERS, ListValue } from './list.ts';
import { listRdb } from './rdb.ts';

export const listType = valueType({
  name: 'list',
  Value: ListValue,
  parameters: LIST_PARAMETERS,
  events: { letter: 'l', names: LIST_EVENTS },
  sizeHistogram: 'lists_items',
  rdb: listRdb,
  digest: { code: 1, add: (list, digest) => list.forEach((item) => digest.append(item)) },
});
