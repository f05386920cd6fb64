import type { DocsEntry } from '../../engine/command-docs.ts';

const SCANS = 'O(K) for the K keys of the database. Beyond 10,000 keys, that work is done between commands.';

export const searchDocs = (): DocsEntry[] => [
  { commands: ['FT.CREATE', 'FT.ALTER', 'FT.SYNUPDATE'], complexity: SCANS },
  { commands: ['FT._CREATEIFNX', 'FT._ALTERIFNX'], complexity: SCANS, internal: true },
  { commands: ['FT.DROPINDEX', 'FT.DROP'], complexity: 'O(1), or O(N) to delete N documents.' },
  { commands: ['FT._DROPINDEXIFX', 'FT._DROPIFX'], complexity: 'O(1), or O(N) to delete N documents.', internal: true },
  { commands: ['FT.ALIASADD', 'FT.ALIASUPDATE', 'FT.ALIASDEL', 'FT.CONFIG', 'FT.HYBRID'], complexity: 'O(1)' },
  { commands: ['FT._ALIASADDIFNX', 'FT._ALIASDELIFX'], complexity: 'O(1)', internal: true },
  {
    commands: ['FT._LIST', 'FT.SYNDUMP', 'FT.GET', 'FT.MGET', 'FT.INFO'],
    complexity: 'O(N) for N items in the reply.',
  },
  {
    commands: ['FT.AGGREGATE'],
    complexity: 'That of `FT.SEARCH`, and O(N) a step for N rows. `SORTBY` is O(N log N).',
  },
  { commands: ['FT.CURSOR'], complexity: 'O(N) for the N documents that the page needs.' },
  { commands: ['FT.SUGADD', 'FT.SUGDEL'], complexity: 'O(log N) for N suggestions.' },
  {
    commands: ['FT.SUGGET'],
    complexity: 'O(log N + M) for N suggestions, M of them with the prefix. O(N) with `FUZZY`.',
  },
  { commands: ['FT.SUGLEN'], complexity: 'O(1)' },
  { commands: ['FT.DICTADD', 'FT.DICTDEL'], complexity: 'O(N) for N words given.' },
  { commands: ['FT.DICTDUMP'], complexity: 'O(N log N) for a dictionary of N words.' },
  { commands: ['FT.SPELLCHECK'], complexity: 'O(N) for each unknown word, in an index and dictionaries of N words.' },
  { commands: ['FT.TAGVALS'], complexity: 'O(N log N) for N distinct tags.' },
  { commands: ['FT.DEL'], complexity: "O(N) for the key's N fields and words." },
  { commands: ['FT.EXPLAIN', 'FT.EXPLAINCLI'], complexity: 'O(N) for a query of N bytes.' },
  {
    commands: ['FT.SEARCH', 'FT.PROFILE'],
    complexity: 'O(N log N) for the N documents that match the most selective condition. KNN measures each of them.',
  },
];
