import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import type { KeyDeclaration } from '../../engine/key-specs.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { UNIT_SYNTAX } from './arguments.ts';
import { type RadiusForm, readRadiusRequest, readSearchRequest } from './search-request.ts';
import { answer } from './search-results.ts';

const POINT = 'longitude:float latitude:float';
const RADIUS = `radius:float (${UNIT_SYNTAX})`;
const EXTRAS = '[WITHCOORD] [WITHDIST] [WITHHASH]';
const SELECTION = '[ASC | DESC] [COUNT count:int [ANY]]';
const STORE = '[STORE key | STOREDIST key]';
const REGION =
  `(FROMMEMBER member | FROMLONLAT ${POINT}) ` +
  `(BYRADIUS ${RADIUS} | BYBOX width:float height:float (${UNIT_SYNTAX}) | BYPOLYGON (num-vertices:int (${POINT})...))`;
const REGION_OPTIONS = { BYPOLYGON: { valkey: '9.0.0' } };

function searchRadius(call: Call, form: RadiusForm): void {
  const set = call.db.collections.findForRead(call.args.next(), SortedSetValue);
  answer(call, set, readRadiusRequest(call, set, form), 'georadiusstore');
}

/** The keys of a command whose options start at `startFrom`. Of several destinations, the last one counts. */
function keysWithStore(startFrom: number): Pick<CommandDefinition, 'keys' | 'findKeys'> {
  const after = (keyword: string): KeyDeclaration => ({
    flags: 'OW update',
    begin: { type: 'keyword', keyword, startFrom },
  });
  return {
    keys: ['RO access', after('STORE'), after('STOREDIST')],
    findKeys(args) {
      const keys = [{ index: 1, flags: ['RO', 'access'] }];
      for (let index = startFrom; index + 1 < args.count; index++) {
        const word = args.at(index);
        if (word.is('STORE') || word.is('STOREDIST')) keys[1] = { index: ++index, flags: ['OW', 'update'] };
      }
      return keys;
    },
  };
}

const georadius = command({
  name: 'GEORADIUS',
  summary: 'Finds the places within a distance of a point, and can store them.',
  since: '3.2.0',
  flags: ['write', 'denyoom'],
  syntax: `key ${POINT} ${RADIUS} ${EXTRAS} ${SELECTION} ${STORE}`,
  ...keysWithStore(6),
  run: (call) => searchRadius(call, { byMember: false, mayStore: true }),
});

const georadiusReadOnly = command({
  name: 'GEORADIUS_RO',
  summary: 'Finds the places within a distance of a point.',
  since: '3.2.10',
  flags: ['readonly'],
  syntax: `key ${POINT} ${RADIUS} ${EXTRAS} ${SELECTION}`,
  keys: ['RO access'],
  run: (call) => searchRadius(call, { byMember: false, mayStore: false }),
});

const georadiusbymember = command({
  name: 'GEORADIUSBYMEMBER',
  summary: 'Finds the places within a distance of one of them, and can store them.',
  since: '3.2.0',
  flags: ['write', 'denyoom'],
  syntax: `key member ${RADIUS} ${EXTRAS} ${SELECTION} ${STORE}`,
  ...keysWithStore(5),
  run: (call) => searchRadius(call, { byMember: true, mayStore: true }),
});

const georadiusbymemberReadOnly = command({
  name: 'GEORADIUSBYMEMBER_RO',
  summary: 'Finds the places within a distance of one of them.',
  since: '3.2.10',
  flags: ['readonly'],
  syntax: `key member ${RADIUS} ${EXTRAS} ${SELECTION}`,
  keys: ['RO access'],
  run: (call) => searchRadius(call, { byMember: true, mayStore: false }),
});

function search(call: Call, destination?: Slice): void {
  const set = call.db.collections.findForRead(call.args.next(), SortedSetValue);
  answer(call, set, readSearchRequest(call, set, destination), 'geosearchstore');
}

const geosearch = command({
  name: 'GEOSEARCH',
  summary: 'Finds the places in a circle or a box around a point or a member.',
  since: '6.2.0',
  flags: ['readonly'],
  options: REGION_OPTIONS,
  syntax: `key ${REGION} ${SELECTION} ${EXTRAS}`,
  keys: ['RO access'],
  run: (call) => search(call),
});

const geosearchstore = command({
  name: 'GEOSEARCHSTORE',
  summary: 'Stores what GEOSEARCH would find, with positions or distances as scores.',
  since: '6.2.0',
  flags: ['write', 'denyoom'],
  options: REGION_OPTIONS,
  syntax: `destination:key source:key ${REGION} ${SELECTION} [STOREDIST]`,
  keys: ['OW update', 'RO access'],
  run: (call) => search(call, call.args.next()),
});

export const searchCommands = [
  ...[georadius, georadiusReadOnly, georadiusbymember, georadiusbymemberReadOnly],
  ...[geosearch, geosearchstore],
];
