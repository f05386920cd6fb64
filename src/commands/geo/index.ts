import type { CommandFamily } from '../../engine/definition.ts';
import { geoDocs } from './docs.ts';
import { placeCommands } from './places.ts';
import { searchCommands } from './search-commands.ts';

export const geoFamilies: CommandFamily[] = [
  { group: 'geo', docs: geoDocs, commands: [...placeCommands, ...searchCommands] },
];
