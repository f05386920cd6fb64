import type { ModuleContent } from '../../engine/modules.ts';
import { startSearch } from '../../search/install.ts';
import { suggestionsType } from '../../types/suggestions/index.ts';
import { aggregateCommands } from './aggregate.ts';
import { config } from './config.ts';
import { searchDocs } from './docs.ts';
import { info } from './info.ts';
import { managingCommands } from './manage.ts';
import { queryCommands } from './queries.ts';
import { readersFor } from './readers.ts';
import { spellingCommands } from './spelling.ts';
import { suggestionCommands } from './suggestions.ts';

export const searchContent = (): ModuleContent => ({
  types: [suggestionsType],
  families: [
    {
      group: 'search',
      newGroup: { title: 'Search' },
      commands: [
        ...managingCommands(),
        info,
        ...queryCommands(),
        ...aggregateCommands,
        ...suggestionCommands,
        ...spellingCommands,
        config,
      ],
      docs: searchDocs,
    },
  ],
  start: (engine) => startSearch(engine, readersFor(engine)),
});
