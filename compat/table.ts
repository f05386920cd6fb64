import { FOLDERS } from '../src/commands/folders.ts';
import { vectorSetContent } from '../src/commands/vector-set/index.ts';
import type { Command } from '../src/engine/command.ts';
import { CommandTable } from '../src/engine/command-table.ts';
import { folderOf } from '../src/engine/definition.ts';
import { dialectOf, type Release } from '../src/engine/dialects/releases.ts';
import type { Words } from './wire/connection.ts';

/** Without any module's commands. */
export const coreCommands = (release: Release | 'none' = 'none'): CommandTable =>
  new CommandTable(FOLDERS, dialectOf(release));

/** Vector sets are the one module that a reference server has built in. Respite's are those of Redis 8.8. */
export function respiteCommands(release: Release | 'none' = 'none'): CommandTable {
  const dialect = dialectOf(release);
  return new CommandTable([...FOLDERS, folderOf(dialect.has('8.8.0') ? vectorSetContent().families : [])], dialect);
}

/** The subcommand that the words name, or else the command. */
export const commandOf = (table: CommandTable, [name = '', subcommand]: Words): Command | undefined =>
  table.get(`${name}|${subcommand}`) ?? table.get(name);
