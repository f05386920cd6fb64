import type { CommandFamily } from '../../engine/definition.ts';
import { countingCommands } from './counting.ts';
import { diagnosticCommands } from './diagnostics.ts';
import { hyperloglogDocs } from './docs.ts';

export const hyperloglogFamilies: CommandFamily[] = [
  { group: 'hyperloglog', docs: hyperloglogDocs, commands: [...countingCommands, ...diagnosticCommands] },
];
