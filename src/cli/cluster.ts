import { ClusterNodes } from '../embedded/cluster-nodes.ts';
import { Controls } from '../embedded/controls.ts';
import { configOf } from '../embedded/options.ts';
import type { ParameterName, Setting } from '../engine/config/config.ts';
import { expandIncludes } from '../engine/config/file/statements.ts';
import { type Statement, settingsOfStatements, statementError } from '../engine/config/startup.ts';
import { onStopSignal, shutDown } from './signals.ts';

export const CLUSTER_DEFAULTS = { shards: 3, replicas: 0 };
/** Where the program's nodes differ from those of `startCluster`. */
export const CLUSTER_SETTINGS: readonly Setting[] = [
  ['port', '7000'],
  ['active-expire-mode', 'sampled'],
];
/** They concern a process that runs one server. */
export const SINGLE_SERVER_ONLY: readonly ParameterName[] = ['daemonize', 'pidfile', 'logfile'];

export interface ClusterFlags {
  readonly shards: number;
  readonly replicas: number;
}

const print = (line: string): void => void process.stdout.write(`${line}\n`);

function describe({ topology }: ClusterNodes): void {
  for (const shard of topology.shards) {
    const slots = topology.rangesOf(shard).map(({ first, last }) => `${first}-${last}`);
    const replicas = shard.replicas.map(({ host, port }) => `, replica ${host}:${port}`);
    print(`Slots ${slots.join(' ')}: primary ${shard.primary.host}:${shard.primary.port}${replicas.join('')}`);
  }
  print('Cluster ready to accept connections. It is for development and tests: all nodes live in this process.');
}

/** Runs a local cluster as this process's whole job, until a signal or SHUTDOWN has stopped every node. */
export async function serveCluster({ shards, replicas }: ClusterFlags, flags: readonly Statement[]): Promise<void> {
  const statements = expandIncludes(flags);
  const misplaced = statements.find(({ name }) => SINGLE_SERVER_ONLY.some((each) => each === name.toLowerCase()));
  if (misplaced) throw statementError(misplaced, 'applies only to a single server');
  const settings = [...CLUSTER_SETTINGS, ...settingsOfStatements(statements)];
  const { port } = configOf(settings).values;
  const log = (line: string, nodePort: number): void => print(`[${nodePort}] ${line}`);
  // A closed pipe costs the log, not the data.
  process.stdout.on('error', () => {});
  const nodes = await ClusterNodes.start({
    shards,
    replicas,
    port,
    settings,
    controls: new Controls({ recordCommands: 0 }),
    log,
  });
  const { topology } = nodes;
  topology.changed.add(() => topology.members.some(({ isUp }) => isUp) || void nodes.stop());
  onStopSignal(process, (signal) => {
    for (const { engine, isUp } of topology.members) if (isUp) shutDown(engine, signal);
  });
  describe(nodes);
}
