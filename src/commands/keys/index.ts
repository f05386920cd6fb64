import type { CommandFamily } from '../../engine/definition.ts';
import { databaseCommands, select } from './databases.ts';

export const keysFamilies: CommandFamily[] = [
  { group: 'server', commands: databaseCommands },
  { group: 'connection', commands: [select] },
];
