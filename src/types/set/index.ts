import { valueType } from '../value-type.ts';
import { SET_EVENTS, SET_PARAMETERS } from './names.ts';
import * as lazyRdb from './rdb.ts';
import * as lazySet from './set.ts';

export const setType = valueType({
  name: 'set',
  get Value() {
    return lazySet.SetValue;
  },
  parameters: SET_PARAMETERS,
  events: { letter: 's', names: SET_EVENTS },
  sizeHistogram: 'sets_items',
  get rdb() {
    return lazyRdb.setRdb;
  },
  digest: { code: 2, add: (set, digest) => set.forEach((member) => digest.add(member)) },
});
