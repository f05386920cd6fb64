import { expect, test } from 'vitest';
import { controlFamily } from '../../src/commands/control/index.ts';
import { FOLDERS } from '../../src/commands/folders.ts';
import { CommandTable } from '../../src/engine/command-table.ts';
import { folderOf } from '../../src/engine/definition.ts';
import { dialectOf } from '../../src/engine/dialects/releases.ts';
import { MODULE_FAMILIES } from '../support/modules.ts';
import { startTestServer } from '../support/test-server.ts';

// test/compat/command-table.test.ts compares the histories and deprecations with those recorded from Redis.

test("every command has an entry in its family's docs.ts", () => {
  const families = [...FOLDERS.flatMap((folder) => folder.families()), ...MODULE_FAMILIES, controlFamily];
  const index = new CommandTable([folderOf(families)], dialectOf('none')).docs;
  const definitions = families.flatMap(({ commands }) => commands);
  expect(definitions.filter((definition) => !index.of(definition)).map(({ name }) => name)).toEqual([]);
});

test("COMMAND DOCS gives its fields in Redis's order", async () => {
  const { call } = await startTestServer();
  const [, docs] = await call('COMMAND', 'DOCS', 'zrangebyscore');
  expect(docs.filter((_, at) => at % 2 === 0).join(' ')).toBe(
    'summary since group complexity doc_flags deprecated_since replaced_by history arguments',
  );
});
