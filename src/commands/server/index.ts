import type { CommandFamily } from '../../engine/definition.ts';
import { installActivityInfo } from '../../observation/info-activity.ts';
import { installMemoryInfo } from '../../observation/info-memory.ts';
import { installServerInfo } from '../../observation/info-server.ts';
import { installUnusedInfo } from '../../observation/info-unused.ts';
import { commandCommands } from './command.ts';
import { debug, installDebug } from './debug.ts';
import { info } from './info.ts';
import { lolwut } from './lolwut.ts';
import { processCommands } from './process.ts';

export const serverFamilies: CommandFamily[] = [
  {
    group: 'server',
    commands: [info, debug, lolwut, ...processCommands, ...commandCommands],
    install(engine) {
      installServerInfo(engine);
      installMemoryInfo(engine);
      installActivityInfo(engine);
      installUnusedInfo(engine);
      installDebug(engine);
    },
  },
];
