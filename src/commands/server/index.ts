import type { CommandFamily } from '../../engine/definition.ts';
import { commandCommands } from './command.ts';
import { debug, debugActions } from './debug.ts';
import { serverDocs } from './docs.ts';
import { info } from './info.ts';
import { lolwut } from './lolwut.ts';
import { nativeModuleCommands } from './native-modules.ts';
import { processCommands } from './process.ts';

export const serverFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: serverDocs,
    commands: [info, debug, lolwut, ...processCommands, ...nativeModuleCommands, ...commandCommands],
    debugActions,
  },
];
