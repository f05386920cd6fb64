import type { CommandFamily } from '../../engine/definition.ts';
import { bitfieldCommands } from './bitfield.ts';
import { bitCommands } from './bits.ts';

export const bitmapFamilies: CommandFamily[] = [{ group: 'bitmap', commands: [...bitCommands, ...bitfieldCommands] }];
