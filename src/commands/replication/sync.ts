import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Failover } from '../../replication/failover.ts';
import { History } from '../../replication/history.ts';
import type { Introduction } from '../../replication/replica.ts';
import { Replicas } from '../../replication/replicas.ts';
import { Replication } from '../../replication/replication.ts';
import type { Args } from '../../resp/args.ts';

const SYNC_FLAGS = ['admin', 'noscript', 'no_async_loading', 'no_multi'] as const;
const MAX_HOST_BYTES = 255;

/** False for a client that gets a stream already. */
function mayFollow({ client, engine }: Call): boolean {
  if (client.type === 'replica' || client.monitoring) return false;
  const { link } = engine.service(Replication);
  if (engine.service(Failover).active) throw new ReplyError("NOMASTERLINK Can't SYNC while failing over");
  if (link && link.state !== 'connected')
    throw new ReplyError("NOMASTERLINK Can't SYNC while not connected with my master");
  if (!client.link.transmit) throw new ReplyError('ERR SYNC and PSYNC need a network connection');
  const { functionsOnly, snapshotOnly } = engine.service(Replicas).introductionOf(client);
  if (functionsOnly && !snapshotOnly) throw new ReplyError('ERR Filtered replica requires rdb-only');
  return true;
}

const sync = command({
  name: 'SYNC',
  summary: 'Sends a snapshot, and then every write. Replicas use PSYNC instead.',
  since: '1.0.0',
  flags: SYNC_FLAGS,
  run(call) {
    if (mayFollow(call)) call.engine.service(Replicas).syncFully(call.client, false);
  },
});

function takeOver({ engine }: Call, id: string): void {
  const replication = engine.service(Replication);
  if (!replication.link) throw new ReplyError("ERR PSYNC FAILOVER can't be sent to a master.");
  if (id !== engine.service(History).id) throw new ReplyError('ERR PSYNC FAILOVER replid must match my replid.');
  replication.becomePrimary();
}

const psync = command({
  name: 'PSYNC',
  summary: 'Sends a replica the writes from an offset on, after a snapshot if they are no longer kept.',
  since: '2.8.0',
  flags: SYNC_FLAGS,
  syntax: 'id offset:int [FAILOVER]',
  run(call) {
    const { args, client, engine } = call;
    const id = args.text().toLowerCase();
    const firstWanted = args.integer();
    if (args.accept('FAILOVER')) takeOver(call, id);
    if (mayFollow(call)) engine.service(Replicas).resume(client, id, firstWanted - 1);
  },
});

function readHost(args: Args): string {
  const host = args.text();
  if (host.length > MAX_HOST_BYTES) {
    throw new ReplyError(`ERR REPLCONF ip-address provided by replica instance is too long: ${host.length} bytes`);
  }
  return host;
}

function readMajorVersion(args: Args): number {
  const version = args.text();
  const [, major] = /^(\d{1,3})\.\d{1,3}\.\d{1,3}$/.exec(version) ?? [];
  if (major === undefined) throw new ReplyError(`ERR Unrecognized version format: ${version}`);
  return Number(major);
}

function readFilter(args: Args): void {
  // One word at a time: an array of them all would take many times the argument's size.
  for (const [filter] of args.text().matchAll(/[^ ]+/g))
    if (filter.toLowerCase() !== 'functions') throw new ReplyError(`ERR Unsupported rdb-filter-only option: ${filter}`);
}

function readOption(args: Args, introduction: Introduction): void {
  if (args.accept('LISTENING-PORT')) introduction.port = args.integer();
  else if (args.accept('IP-ADDRESS')) introduction.host = readHost(args);
  else if (args.accept('VERSION')) introduction.majorVersion = readMajorVersion(args);
  else if (args.accept('RDB-ONLY')) introduction.snapshotOnly = args.integerBetween(0, 1) === 1;
  else if (args.accept('RDB-FILTER-ONLY')) {
    readFilter(args);
    introduction.functionsOnly = true;
  } else if (args.accept('CAPA')) {
    const capability = args.next();
    introduction.takesEndMark ||= capability.is('EOF');
    introduction.takesNewId ||= capability.is('PSYNC2');
    introduction.readsRedisFormats ||= capability.is('REDIS-RDB');
  } else throw new ReplyError(`ERR Unrecognized REPLCONF option: ${args.text()}`);
}

function takeAcknowledgement({ args, client, engine }: Call): void {
  const replicas = engine.service(Replicas);
  const replica = replicas.of(client);
  if (replica) replicas.acknowledge(replica, args.integer(), args.accept('FACK') ? args.integer() : -1);
}

const replconf = command({
  name: 'REPLCONF',
  summary: 'Carries what a replica and its primary tell each other.',
  since: '3.0.0',
  flags: ['admin', 'noscript', 'loading', 'stale', 'allow_busy'],
  syntax: '[(option value)...]',
  run(call) {
    const { args, client, engine, reply } = call;
    if (args.remaining % 2 !== 0) throw syntaxError();
    while (!args.done) {
      // These two are part of the stream, and get no reply.
      if (args.accept('ACK')) return takeAcknowledgement(call);
      if (args.accept('GETACK')) return engine.service(Replication).link?.acknowledge();
      readOption(args, engine.service(Replicas).introductionOf(client));
    }
    reply.ok();
  },
});

export const syncCommands = [sync, psync, replconf];
