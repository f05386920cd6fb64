import type { CommandFamily } from '../../engine/definition.ts';
import { bitfieldCommands } from './bitfield.ts';
import { bitCommands } from './bits.ts';
import { bitmapDocs } from './docs.ts';

export const bitmapFamilies: CommandFamily[] = [
  { group: 'bitmap', docs: bitmapDocs, commands: [...bitCommands, ...bitfieldCommands] },
];
