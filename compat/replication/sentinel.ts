import assert from 'node:assert/strict';
import { Redis } from 'ioredis';
import { CONFIG, Node, RESPITE, until } from './processes.ts';

const NAME = 'cache';
const SENTINELS = 3;

async function startSentinel(redis: string, { address: { host, port } }: Node): Promise<Node> {
  return Node.start(
    [redis, CONFIG, '--sentinel'],
    [
      `sentinel monitor ${NAME} ${host} ${port} 2`,
      `sentinel down-after-milliseconds ${NAME} 2000`,
      `sentinel failover-timeout ${NAME} 10000`,
    ],
  );
}

const follows = async (replica: Node, primary: Node): Promise<boolean> =>
  (await replica.info('master_port')) === String(primary.port) && (await replica.info('master_link_status')) === 'up';

/** Kills a Respite primary under real Sentinels, and throws unless ioredis goes on with a promoted replica. */
export async function checkSentinel(redis: string): Promise<boolean> {
  const primary = await Node.start(RESPITE, ['save ""']);
  const replicaLines = ['save ""', `replicaof ${primary.address.host} ${primary.port}`];
  const preferred = await Node.start(RESPITE, [...replicaLines, 'replica-priority 10']);
  const other = await Node.start(RESPITE, replicaLines);
  await until('the replicas follow', async () => (await follows(preferred, primary)) && follows(other, primary));
  const sentinels = await Promise.all(Array.from({ length: SENTINELS }, () => startSentinel(redis, primary)));
  for (const sentinel of sentinels) {
    const view = `slaves=2,sentinels=${SENTINELS}`;
    await until('a Sentinel knows all nodes', async () => (await sentinel.info('master0'))?.endsWith(view) === true);
  }
  console.log('The Sentinels have found both replicas, and each other.');

  const client = new Redis({
    name: NAME,
    sentinels: sentinels.map(({ address }) => address),
    maxRetriesPerRequest: null,
  });
  client.on('error', () => {});
  await client.incr('counter');
  assert.equal(await client.wait(2, 5000), 2);
  await primary.stop();
  await until('a replica is promoted', async () => (await preferred.info('role')) === 'master');
  assert.equal(await client.incr('counter'), 2);
  console.log('The primary was killed, the preferred replica took over, and ioredis followed.');

  await until('the other replica follows the new primary', () => follows(other, preferred));
  assert.equal(await preferred.info('sync_full'), '0');
  await primary.launch();
  await until('the old primary is made a replica', () => follows(primary, preferred));
  assert.equal((await primary.call('GET', 'counter')).text, '2');
  console.log('The other replica resumed without a full sync, and the old primary came back as a replica.');

  await other.stop();
  await other.launch();
  assert.equal(await other.info('master_port'), String(preferred.port));
  console.log('A restarted replica found the new primary in its rewritten configuration file.');
  client.disconnect();
  return true;
}
