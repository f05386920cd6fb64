import type { Engine } from '../engine/engine.ts';
import { Durability } from './durability.ts';
import { Failover } from './failover.ts';
import { History } from './history.ts';
import { installReplicationInfo } from './info.ts';
import { Replicas } from './replicas.ts';
import { Replication } from './replication.ts';
import { ReplicationStats } from './stats.ts';
import { Waiters } from './waiters.ts';

export function installReplication(engine: Engine): void {
  for (const Part of [History, ReplicationStats, Durability, Replication, Replicas, Waiters, Failover]) {
    engine.service<{ install(): void }>(Part).install();
  }
  installReplicationInfo(engine);
}
