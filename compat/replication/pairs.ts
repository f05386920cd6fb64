import { CONFIG, Node, type Program, RESPITE } from './processes.ts';
import { Workload } from './workload.ts';

const SETTINGS = ['save ""', 'enable-debug-command yes', 'repl-diskless-sync-delay 0'];
const COUNTERS = ['sync_full', 'sync_partial_ok', 'expired_keys', 'evicted_keys'];

async function nameOf(node: Node): Promise<string> {
  if (await node.info('respite_version')) return 'Respite';
  const valkey = await node.info('valkey_version');
  return valkey ? `Valkey ${valkey}` : `Redis ${await node.info('redis_version')}`;
}

async function compare(primary: Node, replica: Node, seed: number, rounds: number): Promise<boolean> {
  const fieldExpiry = (await primary.call('COMMAND', 'INFO', 'HEXPIRE')).items[0].type === 'array';
  // Redis 8.0.2 sends HINCRBYFLOAT as HSET, which drops the field's deadline on any replica.
  const without = fieldExpiry && (await nameOf(primary)) !== 'Respite' ? ['HINCRBYFLOAT'] : [];
  const workload = new Workload(primary, replica, { seed, rounds, fieldExpiry, without });
  const problems = await workload.run();
  const failed = await replica.info('unexpected_error_replies');
  if (failed !== '0') problems.push(`${failed} of the primary's commands failed on the replica`);
  const counts = [];
  for (const counter of COUNTERS) counts.push(`${counter}=${await primary.info(counter)}`);
  const verdict = problems.length === 0 ? 'identical' : 'different';
  const pair = `${await nameOf(replica)} following ${await nameOf(primary)}`;
  console.log(
    [`${pair}: ${verdict} after ${workload.commands} commands (${counts.join(' ')})`, ...problems].join('\n'),
  );
  return problems.length === 0;
}

async function checkPair(leader: Program, follower: Program, seed: number, rounds: number): Promise<boolean> {
  const primary = await Node.start(leader, SETTINGS);
  const replica = await Node.start(follower, [...SETTINGS, `replicaof ${primary.address.host} ${primary.port}`]);
  try {
    return await compare(primary, replica, seed, rounds);
  } finally {
    await Promise.all([primary.stop(), replica.stop()]);
  }
}

/** Runs the workload from `redis` to Respite and, unless `oneWay`, from Respite to `redis`. */
export async function checkPairs(redis: string, seed: number, rounds: number, oneWay: boolean): Promise<boolean> {
  const follows = await checkPair([redis, CONFIG], RESPITE, seed, rounds);
  return (oneWay || (await checkPair(RESPITE, [redis, CONFIG], seed, rounds))) && follows;
}
