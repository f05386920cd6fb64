import type { CommandFamily } from '../../engine/definition.ts';
import { container } from '../shared/container.ts';
import { betweenNodesCommands, trimslots } from './between-nodes.ts';
import { changeCommands } from './changes.ts';
import { connectionCommands } from './connection.ts';
import { nodeCommand } from './definition.ts';
import { clusterDocs } from './docs.ts';
import { keyCommands } from './keys.ts';
import { nodeCommands } from './nodes.ts';
import { clusterscan } from './scan.ts';
import { slotMapCommands } from './slot-maps.ts';
import { slotMigrationCommands } from './slot-migrations.ts';
import { slotStats } from './slot-stats.ts';

const [cluster, help] = container(
  { name: 'CLUSTER', summary: 'Asks a node about its cluster.', since: '3.0.0' },
  '5.0.0',
);

export const clusterFamilies: CommandFamily[] = [
  {
    group: 'cluster',
    docs: clusterDocs,
    commands: [
      cluster,
      nodeCommand({ ...help, run: (call) => help.run?.(call) }),
      ...[...nodeCommands, ...slotMapCommands, ...keyCommands, ...changeCommands, ...connectionCommands],
      ...[slotStats, ...betweenNodesCommands, trimslots, ...slotMigrationCommands, clusterscan],
    ],
  },
];
