import { expect, onTestFinished, test } from 'vitest';
import { Workload } from '../../compat/replication/workload.ts';
import { Target } from '../../compat/servers/target.ts';
import { infoOf, startPair, startReplicaOf, untilInStep } from './support.ts';

function targetOf({ port, clock }) {
  const target = new Target({ host: '127.0.0.1', port });
  target.sleep = async (milliseconds) => clock.advance(milliseconds);
  onTestFinished(() => target.stop());
  return target;
}

// The replicas' clocks stand still, so a key goes there only if the primary says so.
test.each([1, 2])(
  'random workload %i leaves a replica and its own replica like the primary',
  async (seed) => {
    const settings = { 'enable-debug-command': 'yes' };
    const { primary, replica } = await startPair(settings, settings);
    const chained = await startReplicaOf(replica, settings);

    const abilities = { fieldExpiry: true, newestTypes: true };
    const workload = new Workload(targetOf(primary), targetOf(replica), { seed, rounds: 6, abilities });
    expect(await workload.run()).toEqual([]);

    await untilInStep(primary, chained);
    const digest = await primary.call('DEBUG', 'DIGEST');
    expect(digest).toMatch(/[1-9a-f]/);
    for (const each of [replica, chained]) {
      expect(await each.call('DEBUG', 'DIGEST')).toBe(digest);
      expect(each.logLines.filter((line) => line.includes('failed here'))).toEqual([]);
    }
    const info = await infoOf(primary);
    for (const field of ['sync_partial_ok', 'evicted_keys', 'expired_keys'])
      expect(Number(info[field])).toBeGreaterThan(0);
  },
  60_000,
);
