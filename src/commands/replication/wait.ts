import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Durability } from '../../replication/durability.ts';
import { Feed } from '../../replication/feed.ts';
import { Replicas } from '../../replication/replicas.ts';
import { Replication } from '../../replication/replication.ts';
import { Waiters } from '../../replication/waiters.ts';
import { timeoutInMilliseconds } from '../shared/deadlines.ts';

const WAITS = {
  flags: ['blocking'],
  categories: ['connection'],
  tips: ['request_policy:all_shards', 'response_policy:agg_min'],
} as const;

/** Counts the replicas that have come as far as the client's writes so far. */
function replicaCounter({ client, engine }: Call, progress: 'appliedOffset' | 'durableOffset'): () => number {
  const offset = engine.service(Feed).offsetOf(client);
  return () => engine.service(Replicas).online.filter((replica) => replica[progress] >= offset).length;
}

const wait = command({
  name: 'WAIT',
  summary: "Waits until that many replicas have the connection's writes, and tells how many do.",
  since: '3.0.0',
  syntax: 'replicas:int milliseconds:int',
  ...WAITS,
  run(call) {
    const { args, engine, reply } = call;
    if (engine.service(Replication).link) {
      throw new ReplyError(
        'ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is ' +
          'configured to be writable (which is not the default) writes to replicas are just local and are not propagated.',
      );
    }
    const wanted = args.integer();
    const deadline = timeoutInMilliseconds(call, args.next());
    const replicas = replicaCounter(call, 'appliedOffset');
    engine.service(Waiters).wait(call, {
      deadline,
      isMet: () => replicas() >= wanted,
      answer: () => reply.integer(replicas()),
    });
  },
});

const waitaof = command({
  name: 'WAITAOF',
  summary: "Waits until the connection's writes are on disk, here and on that many replicas, and tells where they are.",
  since: '7.2.0',
  syntax: 'local:int replicas:int milliseconds:int',
  ...WAITS,
  run(call) {
    const { args, client, engine, log, reply } = call;
    const wantsLocal = args.integerBetween(0, 1) === 1;
    const wanted = args.integerBetween(0, INT64_MAX, 'ERR value is out of range, must be positive');
    const deadline = timeoutInMilliseconds(call, args.next());
    if (engine.service(Replication).link) {
      throw new ReplyError(
        'ERR WAITAOF cannot be used with replica instances. Please also note that writes to replicas are just local ' +
          'and are not propagated.',
      );
    }
    const durability = engine.service(Durability);
    // What this transaction or script has written so far is not in the file yet.
    const { holdsWrites } = log;
    const position = durability.position + Number(holdsWrites);
    const isLocal = (): boolean => durability.holds(position) || (!holdsWrites && durability.excuses(client));
    const replicas = replicaCounter(call, 'durableOffset');
    const isFutile = (): boolean => wantsLocal && !durability.enabled;
    engine.service(Waiters).wait(call, {
      deadline,
      isMet: () => isFutile() || ((!wantsLocal || isLocal()) && replicas() >= wanted),
      answer() {
        if (isFutile())
          throw new ReplyError('ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.');
        reply.array(2);
        reply.flag(isLocal());
        reply.integer(replicas());
      },
    });
  },
});

export const waitCommands = [wait, waitaof];
