import type { CommandFamily } from '../../engine/definition.ts';
import { commandlogCommands } from './commandlog.ts';
import { observationDocs } from './docs.ts';
import { hotkeysCommands } from './hotkeys.ts';
import { latencyCommands } from './latency.ts';
import { memoryCommands } from './memory.ts';
import { monitor } from './monitor.ts';
import { slowlogCommands } from './slowlog.ts';

export const observationFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: observationDocs,
    commands: [
      monitor,
      ...slowlogCommands,
      ...commandlogCommands,
      ...latencyCommands,
      ...memoryCommands,
      ...hotkeysCommands,
    ],
  },
];
