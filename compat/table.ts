import { FAMILIES } from '../src/commands/index.ts';
import type { Command } from '../src/engine/command.ts';
import { CommandTable } from '../src/engine/command-table.ts';
import { dialectOf, type Release } from '../src/engine/dialects/releases.ts';
import type { Words } from './wire/connection.ts';

export const respiteCommands = (release: Release | 'none' = 'none'): CommandTable =>
  new CommandTable(FAMILIES, dialectOf(release));

/** The subcommand that the words name, or else the command. */
export const commandOf = (table: CommandTable, [name = '', subcommand]: Words): Command | undefined =>
  table.get(`${name}|${subcommand}`) ?? table.get(name);
