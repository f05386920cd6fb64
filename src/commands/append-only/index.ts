import type { CommandFamily } from '../../engine/definition.ts';
import { loadAof } from './debug.ts';
import { appendOnlyDocs } from './docs.ts';
import { bgrewriteaof } from './rewrite.ts';

export const appendOnlyFamilies: CommandFamily[] = [
  { group: 'server', docs: appendOnlyDocs, commands: [bgrewriteaof], debugActions: [loadAof] },
];
