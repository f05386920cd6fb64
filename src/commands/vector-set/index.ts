import type { ModuleContent } from '../../engine/modules.ts';
import { vectorSetType } from '../../types/vector-set/index.ts';
import { vectorSetDocs } from './docs.ts';
import { listingCommands } from './listing.ts';
import { readCommands } from './read.ts';
import { searchCommands } from './search.ts';
import { writeCommands } from './write.ts';

export const vectorSetContent = (): ModuleContent => ({
  types: [vectorSetType],
  families: [
    {
      group: 'vector-set',
      newGroup: { title: 'Vector sets' },
      docs: vectorSetDocs,
      commands: [...writeCommands, ...searchCommands, ...readCommands, ...listingCommands],
    },
  ],
});
