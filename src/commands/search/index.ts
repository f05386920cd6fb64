import type { Module } from '../../engine/modules.ts';

export const searchModule: Module = {
  id: 'search',
  name: 'search',
  version: 80002,
  prefixes: ['ft.', '_ft.'],
  upperCaseCommands: true,
  rdbNames: ['ft_index0', 'scdtype00', 'trietype0'],
  load: () => ({ types: [], families: [] }),
};
