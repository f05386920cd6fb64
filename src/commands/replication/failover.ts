import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Failover, type FailoverRequest, listensAt } from '../../replication/failover.ts';
import type { Address } from '../../replication/primary-socket.ts';
import { Replicas } from '../../replication/replicas.ts';
import { Replication } from '../../replication/replication.ts';

function readRequest({ args, db }: Call): FailoverRequest {
  let target: Address | undefined;
  let deadline: number | undefined;
  let force = false;
  while (!args.done) {
    if (deadline === undefined && args.acceptWith('TIMEOUT')) {
      deadline = db.now + args.integer();
      if (deadline <= db.now) throw new ReplyError('ERR FAILOVER timeout must be greater than 0');
    } else if (!target && args.acceptWith('TO', 2)) target = { host: args.text(), port: args.integer() };
    else if (!force && args.accept('FORCE')) force = true;
    else throw syntaxError();
  }
  return { target, deadline, force };
}

function ensurePossible({ engine }: Call, { target, deadline, force }: FailoverRequest): void {
  const replicas = engine.service(Replicas).all;
  if (engine.service(Failover).active) throw new ReplyError('ERR FAILOVER already in progress.');
  if (engine.service(Replication).link) throw new ReplyError('ERR FAILOVER is not valid when server is a replica.');
  if (replicas.length === 0) throw new ReplyError('ERR FAILOVER requires connected replicas.');
  if (force && (deadline === undefined || !target))
    throw new ReplyError('ERR FAILOVER with force option requires both a timeout and target HOST and IP.');
  if (!target) return;
  const successor = replicas.find((replica) => listensAt(replica, target));
  if (!successor) throw new ReplyError('ERR FAILOVER target HOST and PORT is not a replica.');
  if (successor.state !== 'online') throw new ReplyError('ERR FAILOVER target replica is not online.');
}

export const failover = command({
  name: 'FAILOVER',
  summary: 'Holds writes until a replica has caught up, and then swaps roles with it.',
  since: '6.2.0',
  flags: ['admin', 'noscript', 'stale'],
  syntax: '[TO host port:int [FORCE]] [ABORT] [TIMEOUT milliseconds:int]',
  run(call) {
    const { args, engine, reply } = call;
    const service = engine.service(Failover);
    if (args.remaining === 1 && args.accept('ABORT')) {
      if (!service.active) throw new ReplyError('ERR No failover in progress.');
      service.abort('a client asked for that');
      return reply.ok();
    }
    const request = readRequest(call);
    ensurePossible(call, request);
    service.begin(request);
    reply.ok();
  },
});
