import type { CommandFamily } from '../../engine/definition.ts';
import { basicCommands } from './basics.ts';
import { clientCommands } from './client.ts';
import { clientControlCommands } from './client-control.ts';
import { clientListCommands } from './client-list.ts';
import { connectionDocs } from './docs.ts';
import { handshakeCommands } from './handshake.ts';
import { pauseCommands } from './pause.ts';

export const connectionFamilies: CommandFamily[] = [
  {
    group: 'connection',
    docs: connectionDocs,
    commands: [
      ...basicCommands,
      ...handshakeCommands,
      ...clientCommands,
      ...clientListCommands,
      ...clientControlCommands,
      ...pauseCommands,
    ],
  },
];
