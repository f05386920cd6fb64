import type { CommandFamily } from '../../engine/definition.ts';
import { installActivityInfo } from '../../observation/info-activity.ts';
import { installMemoryInfo } from '../../observation/info-memory.ts';
import { installServerInfo } from '../../observation/info-server.ts';
import { installUnusedInfo } from '../../observation/info-unused.ts';
import { commandCommands } from './command.ts';
import { debug, debugActions } from './debug.ts';
import { serverDocs } from './docs.ts';
import { info } from './info.ts';
import { lolwut } from './lolwut.ts';
import { processCommands } from './process.ts';

export const serverFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: serverDocs,
    commands: [info, debug, lolwut, ...processCommands, ...commandCommands],
    debugActions,
    install(engine) {
      installServerInfo(engine);
      installMemoryInfo(engine);
      installActivityInfo(engine);
      installUnusedInfo(engine);
    },
  },
];
