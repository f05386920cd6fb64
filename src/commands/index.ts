import type { CommandFamily } from '../engine/definition.ts';
import * as lazyAcl from './acl/index.ts';
import * as lazyAppendOnly from './append-only/index.ts';
import * as lazyArray from './array/index.ts';
import * as lazyBitmap from './bitmap/index.ts';
import * as lazyCluster from './cluster/index.ts';
import * as lazyConfig from './config/index.ts';
import * as lazyConnection from './connection/index.ts';
import * as lazyGeo from './geo/index.ts';
import * as lazyHash from './hash/index.ts';
import * as lazyHyperloglog from './hyperloglog/index.ts';
import * as lazyKeys from './keys/index.ts';
import * as lazyList from './list/index.ts';
import * as lazyObservation from './observation/index.ts';
import * as lazyPubsub from './pubsub/index.ts';
import * as lazyReplication from './replication/index.ts';
import * as lazyScripting from './scripting/index.ts';
import * as lazyServer from './server/index.ts';
import * as lazySet from './set/index.ts';
import * as lazySnapshots from './snapshots/index.ts';
import * as lazySort from './sort/index.ts';
import * as lazySortedSet from './sorted-set/index.ts';
import * as lazyStream from './stream/index.ts';
import * as lazyString from './string/index.ts';
import * as lazyTracking from './tracking/index.ts';
import * as lazyTransactions from './transactions/index.ts';

/** The command table, a folder a line. A folder is loaded when one of its commands is first named. */
export const FAMILIES_BY_FOLDER: readonly (() => readonly CommandFamily[])[] = [
  () => lazyServer.serverFamilies,
  () => lazyConfig.configFamilies,
  () => lazyConnection.connectionFamilies,
  () => lazyObservation.observationFamilies,
  () => lazyKeys.keysFamilies,
  () => lazyString.stringFamilies,
  () => lazyBitmap.bitmapFamilies,
  () => lazyHyperloglog.hyperloglogFamilies,
  () => lazyList.listFamilies,
  () => lazySet.setFamilies,
  () => lazyHash.hashFamilies,
  () => lazySortedSet.sortedSetFamilies,
  () => lazyGeo.geoFamilies,
  () => lazyStream.streamFamilies,
  () => lazyArray.arrayFamilies,
  () => lazySort.sortFamilies,
  () => lazyTransactions.transactionsFamilies,
  () => lazyPubsub.pubsubFamilies,
  () => lazyTracking.trackingFamilies,
  () => lazyScripting.scriptingFamilies,
  () => lazyAcl.aclFamilies,
  () => lazySnapshots.snapshotsFamilies,
  () => lazyAppendOnly.appendOnlyFamilies,
  () => lazyReplication.replicationFamilies,
  () => lazyCluster.clusterFamilies,
];
