import { expect, onTestFinished } from 'vitest';
import { startCluster } from '../../src/index.ts';
import { TestClient } from '../support/test-client.ts';

/** Three shards with a replica each, unless told otherwise. It stops when the test ends. */
export async function startTestCluster(options = {}) {
  const cluster = await startCluster({ replicas: 1, ...options });
  onTestFinished(() => cluster.stop());
  return cluster;
}

export const connectTo = ({ port }) => TestClient.connect(port);

export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 20_000 });

export const otherShardThan = (cluster, shard) => cluster.shards.find((each) => each !== shard);
