import { messageOf } from '../base/errors.ts';
import type { Setting } from '../engine/config/config.ts';
import { expandIncludes } from '../engine/config/file/statements.ts';
import { type Statement, settingsOfStatements, statementError } from '../engine/config/startup.ts';
import { ClusterNodes } from '../testing/cluster-nodes.ts';
import { Controls } from '../testing/controls.ts';
import { configOf } from '../testing/options.ts';

const FIRST_PORT = 7000;
/** They concern a process that runs one server. */
const SINGLE_SERVER_ONLY = ['daemonize', 'pidfile', 'logfile'];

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

/** A node that cannot save goes on serving, as a single server does. */
function shutDown({ topology }: ClusterNodes): void {
  for (const { engine, isUp } of topology.members) {
    try {
      if (isUp) engine.shutdown({});
    } catch (error) {
      engine.logger.warning(`Cannot shut down, and goes on serving: ${messageOf(error)}`);
    }
  }
}

/** Runs a local cluster as this process's whole job, until a signal or SHUTDOWN has stopped every node. */
export async function serveCluster({ shards, replicas }: ClusterFlags, flags: readonly Statement[]): Promise<void> {
  const statements = expandIncludes(flags);
  const misplaced = statements.find(({ name }) => SINGLE_SERVER_ONLY.includes(name));
  if (misplaced) throw statementError(misplaced, 'applies only to a single server');
  const settings: Setting[] = [['active-expire-mode', 'sampled'], ...settingsOfStatements(statements)];
  const { port } = configOf([['port', String(FIRST_PORT)], ...settings]).values;
  const log = (line: string, nodePort: number): void => print(`[${nodePort}] ${line}`);
  // A closed pipe costs the log, not the data.
  process.stdout.on('error', () => {});
  const nodes = await ClusterNodes.start({ shards, replicas, port, settings, controls: new Controls(0), log });
  const { topology } = nodes;
  topology.changed.add(() => topology.members.some(({ isUp }) => isUp) || void nodes.stop());
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => shutDown(nodes));
  describe(nodes);
}
