import type { DocsEntry } from '../../engine/command-docs.ts';

export const streamDocs = (): DocsEntry[] => [
  {
    commands: ['XADD'],
    complexity: 'O(log N + M) for a stream of N entries, of which M are trimmed.',
    history: [
      ['6.2.0', 'Takes `NOMKSTREAM`, `MINID` and `LIMIT`.'],
      ['7.0.0', 'An id can leave its sequence number to the server, as in `5-*`.'],
      ['8.2.0', 'Takes `KEEPREF`, `DELREF` and `ACKED`.'],
    ],
  },
  {
    commands: ['XTRIM'],
    complexity: 'O(log N + M) for a stream of N entries, of which M are trimmed.',
    history: [
      ['6.2.0', 'Takes `MINID` and `LIMIT`.'],
      ['8.2.0', 'Takes `KEEPREF`, `DELREF` and `ACKED`.'],
    ],
  },
  { commands: ['XDEL'], complexity: 'O(M log N) for M ids and a stream of N entries.' },
  {
    commands: ['XDELEX', 'XACKDEL'],
    complexity: 'O(M log N) for M ids and a stream of N entries. `DELREF` and `ACKED` repeat that for each group.',
  },
  { commands: ['XCFGSET'], complexity: 'O(1)' },
  { commands: ['XIDMPRECORD'], complexity: 'O(log N) for a stream of N entries.' },
  {
    commands: ['XSETID'],
    complexity: 'O(log N) for a stream of N entries.',
    history: [['7.0.0', 'Takes `ENTRIESADDED` and `MAXDELETEDID`.']],
  },
  {
    commands: ['XRANGE', 'XREVRANGE'],
    complexity: 'O(log N + M) for M entries returned from a stream of N.',
    history: [['6.2.0', 'A bound can be left out of the range, with `(`.']],
  },
  { commands: ['XLEN', 'XGROUP CREATECONSUMER'], complexity: 'O(1)' },
  { commands: ['XREAD'], complexity: 'O(log N + M) for each stream, of N entries, from which M are returned.' },
  { commands: ['XREADGROUP'], complexity: 'O(M log N) for each stream, of N entries, from which M are returned.' },
  { commands: ['XGROUP CREATE', 'XGROUP SETID'], complexity: 'O(1)', history: [['7.0.0', 'Takes `ENTRIESREAD`.']] },
  { commands: ['XGROUP DESTROY'], complexity: 'O(N) at most, for N consumers and pending entries in the group.' },
  {
    commands: ['XGROUP DELCONSUMER'],
    complexity: "O(M log N) for a consumer that holds M of the group's N pending entries.",
  },
  { commands: ['XACK', 'XNACK'], complexity: 'O(M log N) for M ids and N pending entries.' },
  {
    commands: ['XPENDING'],
    complexity: "O(log N + M) for M of N pending entries looked at. The summary sorts the group's consumers.",
    history: [['6.2.0', 'Takes `IDLE`, and a bound can be left out of the range, with `(`.']],
  },
  { commands: ['XCLAIM'], complexity: 'O(M log N) for M ids, and N entries in the stream or pending.' },
  {
    commands: ['XAUTOCLAIM'],
    complexity: 'O(M log N) for a `COUNT` of M, and N entries in the stream or pending.',
    history: [['7.0.0', 'The reply also lists the pending ids whose entries were deleted.']],
  },
  {
    commands: ['XINFO STREAM'],
    complexity: 'O(log N) for N entries. `FULL` adds the entries, groups and consumers that it lists.',
    history: [
      ['6.0.0', 'Takes `FULL`.'],
      [
        '7.0.0',
        'Also reports `entries-added`, `max-deleted-entry-id`, `recorded-first-entry-id`, `entries-read` and `lag`.',
      ],
      ['7.2.0', '`seen-time` is now the last attempt to read, and the new `active-time` the last success.'],
      [
        '8.6.0',
        'Also reports `idmp-duration`, `idmp-maxsize`, `pids-tracked`, `iids-tracked`, `iids-added` and `iids-duplicates`.',
      ],
      ['8.8.0', '`FULL` also reports the `nacked-count` of each group.'],
    ],
  },
  {
    commands: ['XINFO GROUPS'],
    complexity: 'O(N log N) for N groups.',
    history: [['7.0.0', 'Also reports `entries-read` and `lag`.']],
  },
  {
    commands: ['XINFO CONSUMERS'],
    complexity: 'O(N log N) for N consumers.',
    history: [
      ['7.2.0', '`idle` now counts from the last attempt to read, and the new `inactive` from the last success.'],
    ],
  },
];
