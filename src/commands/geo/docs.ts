import type { DocsEntry } from '../../engine/command-docs.ts';

const SEARCH = 'O(log N + M log M) for a set of N places, M of them in the grid cells that cover the area.';
const COUNT_ANY = '`COUNT` can be followed by `ANY`.';
const UPPER_CASE_UNITS = 'A unit can be written in upper case.';

export const geoDocs = (): DocsEntry[] => [
  {
    commands: ['GEOADD'],
    complexity: 'O(M log N) for M places given and a set of N.',
    history: [['6.2.0', 'Takes `NX`, `XX` and `CH`.']],
  },
  { commands: ['GEOPOS', 'GEOHASH'], complexity: 'O(N) for N places given.' },
  { commands: ['GEODIST'], complexity: 'O(1)' },
  {
    commands: ['GEORADIUS'],
    complexity: SEARCH,
    deprecated: { since: '6.2.0', replacedBy: '`GEOSEARCH` or `GEOSEARCHSTORE`, using `FROMLONLAT` and `BYRADIUS`' },
    history: [
      ['6.2.0', COUNT_ANY],
      ['7.0.0', UPPER_CASE_UNITS],
    ],
  },
  {
    commands: ['GEORADIUS_RO'],
    complexity: SEARCH,
    deprecated: { since: '6.2.0', replacedBy: '`GEOSEARCH`, using `FROMLONLAT` and `BYRADIUS`' },
    history: [
      ['6.2.0', COUNT_ANY],
      ['7.0.0', UPPER_CASE_UNITS],
    ],
  },
  {
    commands: ['GEORADIUSBYMEMBER'],
    complexity: SEARCH,
    deprecated: { since: '6.2.0', replacedBy: '`GEOSEARCH` or `GEOSEARCHSTORE`, using `FROMMEMBER` and `BYRADIUS`' },
    history: [
      ['6.2.0', COUNT_ANY],
      ['7.0.0', UPPER_CASE_UNITS],
    ],
  },
  {
    commands: ['GEORADIUSBYMEMBER_RO'],
    complexity: SEARCH,
    deprecated: { since: '6.2.0', replacedBy: '`GEOSEARCH`, using `FROMMEMBER` and `BYRADIUS`' },
    history: [
      ['6.2.0', COUNT_ANY],
      ['7.0.0', UPPER_CASE_UNITS],
    ],
  },
  { commands: ['GEOSEARCH', 'GEOSEARCHSTORE'], complexity: SEARCH, history: [['7.0.0', UPPER_CASE_UNITS]] },
];
