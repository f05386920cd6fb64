import { messageOf } from '../../src/base/errors.ts';
import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Words } from '../wire/connection.ts';
import { abilitiesOf } from './contents.ts';
import { CONFIG, Node, RESPITE } from './processes.ts';
import { Workload } from './workload.ts';

const SETTINGS = ['save ""', 'enable-debug-command yes', 'repl-diskless-sync-delay 0'];
const COUNTERS = ['sync_full', 'sync_partial_ok', 'expired_keys', 'evicted_keys'];

export interface PairOptions {
  readonly release: Release;
  /** The path of that release's server. */
  readonly program: string;
  /** Whether Respite emulates the release. */
  readonly emulate: boolean;
  readonly seed: number;
  readonly rounds: number;
}

/** Writes after which a release's own replicas differ from it. */
function faultsOf(release: Release): Words[] {
  // It lengthens the string even if every change fails, and then sends nothing.
  const failedBitfield = ['BITFIELD', 'FAIL'];
  // These send it as HSET, which drops the field's TTL.
  return release === 'redis-7.4' || release === 'redis-8.0' ? [failedBitfield, ['HINCRBYFLOAT']] : [failedBitfield];
}

async function compare(real: Node, respite: Node, realLeads: boolean, options: PairOptions): Promise<boolean> {
  const { release, seed, rounds } = options;
  const [primary, replica] = realLeads ? [real, respite] : [respite, real];
  const abilities = await abilitiesOf(await real.connect(2));
  const without = realLeads ? faultsOf(release) : [];
  const workload = new Workload(primary, replica, { seed, rounds, release, abilities, without });
  const problems = await workload.run().catch((error) => [messageOf(error)]);
  const failed = await replica.info('unexpected_error_replies');
  if (failed !== '0') problems.push(`${failed} of the primary's commands failed on the replica`);
  const downReason = problems.length > 0 && (await replica.info('master_link_down_reason'));
  if (downReason) problems.push(`the link is down: ${downReason}`);
  const counts = [];
  for (const counter of COUNTERS) counts.push(`${counter}=${await primary.info(counter)}`);
  const verdict = problems.length === 0 ? 'identical' : 'different';
  const pair = realLeads ? `Respite following ${release}` : `${release} following Respite`;
  console.log(
    [`${pair}: ${verdict} after ${workload.commands} commands (${counts.join(' ')})`, ...problems].join('\n'),
  );
  return problems.length === 0;
}

async function checkPair(realLeads: boolean, options: PairOptions): Promise<boolean> {
  const real = await Node.start([options.program, CONFIG], SETTINGS);
  const respite = await Node.start(RESPITE, [...SETTINGS, ...(options.emulate ? [`emulate ${options.release}`] : [])]);
  const [primary, replica] = realLeads ? [real, respite] : [respite, real];
  try {
    await replica.call('REPLICAOF', primary.address.host, String(primary.port));
    return await compare(real, respite, realLeads, options);
  } finally {
    await Promise.all([real.stop(), respite.stop()]);
  }
}

/** Runs the workload from a real server to Respite, and from Respite to it. */
export async function checkPairs(options: PairOptions): Promise<boolean> {
  const follows = await checkPair(true, options);
  return (await checkPair(false, options)) && follows;
}
