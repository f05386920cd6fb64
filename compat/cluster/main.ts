import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { startCluster } from '../../src/index.ts';
import { redisRig } from './redis-rig.ts';
import { playScenario, RECORDING } from './scenario.ts';

async function checkWithCli(program: string): Promise<void> {
  await using cluster = await startCluster({ shards: 3, replicas: 1 });
  const { host, port } = cluster.nodes[0];
  const cli = async (...args: string[]) => (await promisify(execFile)(program, args)).stdout.trim();
  const call = (...words: string[]) => cli('-c', '-h', host, '-p', String(port), ...words);
  const keys = ['a', 'b', 'c'];
  const readAll = async () => assert.deepEqual(await Promise.all(keys.map((key) => call('GET', key))), keys);
  const check = async (moment: string, primaries: number) => {
    const report = await cli('--cluster', 'check', `${host}:${port}`, '--cluster-search-multiple-owners');
    assert.match(report, new RegExp(`3 keys in ${primaries} masters.*nodes agree.*All 16384 slots covered`, 's'));
    await readAll();
    console.log(`redis-cli -c and --cluster check pass ${moment}`);
  };
  for (const key of keys) assert.equal(await call('SET', key, key), 'OK');
  await check('on a new cluster', 3);
  await cluster.shardOf('b').failover();
  await check('after a failover', 3);
  const move = await cluster.beginMove(cluster.slotOf('b'), await cluster.addShard());
  await move.moveKeys('b');
  await readAll();
  await assert.rejects(cli('--cluster', 'check', `${host}:${port}`), { stdout: /slots are open: 3300/ });
  console.log('redis-cli -c follows ASK, and --cluster check reports the open slot');
  await move.finish();
  await check('after a slot move to a new shard', 4);
}

const { record, redis, redisCli } = new Command('compat/cluster/main.ts')
  .description('Checks the local cluster with redis-cli, or records the scenario on a real Redis Cluster.')
  .option('--record', 'Plays scenario.txt on real Redis, and writes recorded.txt.')
  .option('--redis <path>', 'The redis-server to record.', process.env.REDIS_SERVER ?? 'redis-server')
  .option('--redis-cli <path>', 'The redis-cli to check with.', 'redis-cli')
  .parse()
  .opts();

if (record) writeFileSync(RECORDING, await playScenario(await redisRig(redis)));
else await checkWithCli(redisCli);
process.exit(0);
