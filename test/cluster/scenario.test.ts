import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { respiteRig } from '../../compat/cluster/rig.ts';
import { playScenario, RECORDING } from '../../compat/cluster/scenario.ts';
import { startTestCluster } from './support.ts';

test('the scenario gets the replies that a real Redis Cluster gave', async () => {
  const cluster = await startTestCluster({ shards: 2, emulate: 'redis-8.0' });
  expect(await playScenario(respiteRig(cluster))).toBe(readFileSync(RECORDING, 'latin1'));
});
