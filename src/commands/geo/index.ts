import type { CommandFamily } from '../../engine/definition.ts';
import { placeCommands } from './places.ts';
import { searchCommands } from './search-commands.ts';

export const geoFamilies: CommandFamily[] = [{ group: 'geo', commands: [...placeCommands, ...searchCommands] }];
