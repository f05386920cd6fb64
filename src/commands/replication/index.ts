import type { CommandFamily, DebugAction } from '../../engine/definition.ts';
import { TO_REPLICAS } from '../../engine/write-log.ts';
import { History } from '../../replication/history.ts';
import { Args } from '../../resp/args.ts';
import { replicationDocs } from './docs.ts';
import { failover } from './failover.ts';
import { roleCommands } from './roles.ts';
import { syncCommands } from './sync.ts';
import { waitCommands } from './wait.ts';

const changeId: DebugAction = {
  name: 'CHANGE-REPL-ID',
  summary: 'Picks a new replication id.',
  run({ engine, reply }) {
    engine.service(History).disown();
    reply.ok();
  },
};

const replicate: DebugAction = {
  name: 'REPLICATE',
  syntax: 'word...',
  summary: 'Sends a command to the replicas without running it.',
  run({ args, db, log, reply }) {
    log.append(db.number, new Args(args.rest()), TO_REPLICAS);
    reply.ok();
  },
};

export const replicationFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: replicationDocs,
    commands: [...roleCommands, ...syncCommands, failover],
    debugActions: [changeId, replicate],
  },
  { group: 'generic', docs: replicationDocs, commands: waitCommands },
];
