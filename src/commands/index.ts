import type { CommandFamily } from '../engine/definition.ts';
import { aclFamilies } from './acl/index.ts';
import { appendOnlyFamilies } from './append-only/index.ts';
import { arrayFamilies } from './array/index.ts';
import { bitmapFamilies } from './bitmap/index.ts';
import { clusterFamilies } from './cluster/index.ts';
import { configFamilies } from './config/index.ts';
import { connectionFamilies } from './connection/index.ts';
import { geoFamilies } from './geo/index.ts';
import { hashFamilies } from './hash/index.ts';
import { hyperloglogFamilies } from './hyperloglog/index.ts';
import { keysFamilies } from './keys/index.ts';
import { listFamilies } from './list/index.ts';
import { observationFamilies } from './observation/index.ts';
import { pubsubFamilies } from './pubsub/index.ts';
import { replicationFamilies } from './replication/index.ts';
import { scriptingFamilies } from './scripting/index.ts';
import { serverFamilies } from './server/index.ts';
import { setFamilies } from './set/index.ts';
import { snapshotsFamilies } from './snapshots/index.ts';
import { sortFamilies } from './sort/index.ts';
import { sortedSetFamilies } from './sorted-set/index.ts';
import { streamFamilies } from './stream/index.ts';
import { stringFamilies } from './string/index.ts';
import { trackingFamilies } from './tracking/index.ts';
import { transactionsFamilies } from './transactions/index.ts';

/** The command table. Families are installed in this order. */
export const FAMILIES: readonly CommandFamily[] = [
  ...serverFamilies,
  ...configFamilies,
  ...connectionFamilies,
  ...observationFamilies,
  ...keysFamilies,
  ...stringFamilies,
  ...bitmapFamilies,
  ...hyperloglogFamilies,
  ...listFamilies,
  ...setFamilies,
  ...hashFamilies,
  ...sortedSetFamilies,
  ...geoFamilies,
  ...streamFamilies,
  ...arrayFamilies,
  ...sortFamilies,
  ...transactionsFamilies,
  ...pubsubFamilies,
  ...trackingFamilies,
  ...scriptingFamilies,
  ...aclFamilies,
  ...snapshotsFamilies,
  ...appendOnlyFamilies,
  ...replicationFamilies,
  ...clusterFamilies,
];
