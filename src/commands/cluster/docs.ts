import type { DocsEntry } from '../../engine/command-docs.ts';

const BY_NODES = 'O(N) for N nodes, each with up to 16,384 slots.';
const REFUSED = 'O(1), because the local cluster refuses it.';

export const clusterDocs = (): DocsEntry[] => [
  {
    commands: ['CLUSTERSCAN'],
    complexity: 'O(N) for a COUNT of N. A whole walk visits every key of each node once for each run of its slots.',
  },
  { commands: ['CLUSTER MIGRATESLOTS', 'CLUSTER FLUSHSLOT'], complexity: REFUSED },
  { commands: ['CLUSTER GETSLOTMIGRATIONS', 'CLUSTER CANCELSLOTMIGRATIONS'], complexity: 'O(1)' },
  { commands: ['CLUSTER MYID', 'CLUSTER MYSHARDID', 'ASKING', 'READONLY', 'READWRITE'], complexity: 'O(1)' },
  {
    commands: [
      ...['CLUSTER INFO', 'CLUSTER NODES', 'CLUSTER LINKS', 'CLUSTER COUNT-FAILURE-REPORTS', 'CLUSTER REPLICAS'],
      ...['CLUSTER SHARDS', 'CLUSTER FAILOVER'],
    ],
    complexity: BY_NODES,
  },
  {
    commands: ['CLUSTER SLAVES'],
    complexity: BY_NODES,
    deprecated: { since: '5.0.0', replacedBy: '`CLUSTER REPLICAS`' },
  },
  {
    commands: ['CLUSTER SLOTS'],
    complexity: BY_NODES,
    deprecated: { since: '7.0.0', replacedBy: '`CLUSTER SHARDS`' },
    history: [
      ['4.0.0', 'Each node comes with its id.'],
      ['7.0.0', 'Each node comes with a map of its other addresses.'],
    ],
  },
  { commands: ['CLUSTER KEYSLOT'], complexity: 'O(N) for a key of N bytes.' },
  {
    commands: ['CLUSTER COUNTKEYSINSLOT', 'CLUSTER GETKEYSINSLOT', 'CLUSTER SLOT-STATS'],
    complexity: 'O(N) for N keys on the node.',
  },
  {
    commands: [
      ...['CLUSTER ADDSLOTS', 'CLUSTER ADDSLOTSRANGE', 'CLUSTER BUMPEPOCH', 'CLUSTER DELSLOTS'],
      ...['CLUSTER DELSLOTSRANGE', 'CLUSTER FLUSHSLOTS', 'CLUSTER FORGET', 'CLUSTER REPLICATE', 'CLUSTER RESET'],
      ...['CLUSTER SAVECONFIG', 'CLUSTER SET-CONFIG-EPOCH', 'CLUSTER SETSLOT'],
      ...['CLUSTER MIGRATION', 'CLUSTER SYNCSLOTS', 'TRIMSLOTS'],
    ],
    complexity: REFUSED,
  },
  { commands: ['CLUSTER MEET'], complexity: REFUSED, history: [['4.0.0', 'Takes the port of the cluster bus.']] },
];
