import { valueType } from '../value-type.ts';
import { setRdb } from './rdb.ts';
import { SET_EVENTS, SET_PARAMETERS, SetValue } from './set.ts';

export const setType = valueType({
  name: 'set',
  Value: SetValue,
  parameters: SET_PARAMETERS,
  events: { letter: 's', names: SET_EVENTS },
  sizeHistogram: 'sets_items',
  rdb: setRdb,
  digest: { code: 2, add: (set, digest) => set.forEach((member) => digest.add(member)) },
});
