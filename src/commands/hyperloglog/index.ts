import type { CommandFamily } from '../../engine/definition.ts';
import { countingCommands } from './counting.ts';
import { diagnosticCommands } from './diagnostics.ts';

export const hyperloglogFamilies: CommandFamily[] = [
  { group: 'hyperloglog', commands: [...countingCommands, ...diagnosticCommands] },
];
