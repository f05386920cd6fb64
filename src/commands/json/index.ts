import type { ModuleContent } from '../../engine/modules.ts';
import { jsonType } from '../../types/json/index.ts';
import { arrayCommands } from './arrays.ts';
import { deleteCommands } from './delete.ts';
import { jsonDocs } from './docs.ts';
import { getCommands } from './get.ts';
import { inspectCommands } from './inspect.ts';
import { scalarCommands } from './scalars.ts';
import { setCommands } from './set.ts';

export const jsonContent = (): ModuleContent => ({
  types: [jsonType],
  families: [
    {
      group: 'json',
      newGroup: { title: 'JSON' },
      docs: jsonDocs,
      commands: [
        ...setCommands,
        ...getCommands,
        ...deleteCommands,
        ...inspectCommands,
        ...arrayCommands,
        ...scalarCommands,
      ],
    },
  ],
});
