import type { DocsEntry } from '../../engine/command-docs.ts';

export const jsonDocs = (): DocsEntry[] => [
  {
    commands: ['JSON.SET', 'JSON.MSET', 'JSON.MERGE', 'JSON.ARRAPPEND', 'JSON.STRAPPEND'],
    complexity: 'O(V + M * B) for V values that the path visits, M matches, and a new value of B bytes.',
  },
  {
    commands: ['JSON.GET', 'JSON.MGET', 'JSON.RESP', 'JSON.OBJKEYS', 'JSON.STRLEN', 'JSON.ARRINDEX', 'JSON.DEBUG'],
    complexity: 'O(V + B) for V values that the path visits, and matches of B bytes.',
  },
  {
    commands: [
      ...['JSON.TYPE', 'JSON.ARRLEN', 'JSON.OBJLEN', 'JSON.TOGGLE', 'JSON.CLEAR'],
      ...['JSON.NUMINCRBY', 'JSON.NUMMULTBY', 'JSON.NUMPOWBY'],
    ],
    complexity: 'O(V) for V values that the path visits.',
  },
  {
    commands: ['JSON.DEL', 'JSON.FORGET', 'JSON.ARRINSERT', 'JSON.ARRPOP', 'JSON.ARRTRIM'],
    complexity: 'O(V + N) for V values that the path visits, and N array items that are added, removed or shifted.',
  },
];
