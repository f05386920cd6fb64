import { valueType } from '../value-type.ts';
import * as lazyList from './list.ts';
import { LIST_EVENTS, LIST_PARAMETERS } from './names.ts';
import * as lazyRdb from './rdb.ts';

export const listType = valueType({
  name: 'list',
  get Value() {
    return lazyList.ListValue;
  },
  parameters: LIST_PARAMETERS,
  events: { letter: 'l', names: LIST_EVENTS },
  sizeHistogram: 'lists_items',
  get rdb() {
    return lazyRdb.listRdb;
  },
  digest: { code: 1, add: (list, digest) => list.forEach((item) => digest.append(item)) },
});
