import { ReplyError } from '../../base/errors.ts';
import type { Client } from '../../engine/client.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { FILTER_OPTIONS, LATER_FILTER_SYNTAX, readMatchingClients } from './client-filters.ts';
import { ABOUT_OTHERS } from './flags.ts';
import { hasOneOption } from './last-option.ts';

function disconnect(victims: readonly Client[], caller: Client): number {
  for (const victim of victims) {
    if (victim === caller) victim.link.closeAfterReply();
    else victim.link.close();
  }
  return victims.length;
}

const kill = command({
  name: 'CLIENT KILL',
  summary: 'Closes the connection from an address, or all that pass every filter.',
  since: '2.4.0',
  flags: ABOUT_OTHERS,
  syntax:
    '(address | (ID id:int | TYPE (NORMAL | MASTER | PRIMARY | REPLICA | PUBSUB) | USER username | ADDR address' +
    ` | LADDR address | SKIPME (YES | NO) | MAXAGE seconds:int | ${LATER_FILTER_SYNTAX})...)`,
  options: { ...FILTER_OPTIONS, MAXAGE: { redis: '7.4.0', valkey: '8.0.0' } },
  run(call) {
    const { args, client, engine, reply } = call;
    if (args.remaining > 1) return reply.integer(disconnect(readMatchingClients(call, true), client));
    const address = args.text();
    const victims = [...engine.clients.values()].filter(({ link }) => link.address === address);
    if (disconnect(victims, client) === 0) throw new ReplyError('ERR No such client');
    reply.ok();
  },
});

function readUnblockError(args: Args): string | undefined {
  if (args.accept('TIMEOUT')) return undefined;
  if (args.accept('ERROR')) return 'UNBLOCKED client unblocked via CLIENT UNBLOCK';
  throw new ReplyError('ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR');
}

const unblock = command({
  name: 'CLIENT UNBLOCK',
  summary: "Ends another connection's blocking command, as a timeout or with an error.",
  since: '5.0.0',
  flags: ABOUT_OTHERS,
  syntax: 'id:int [TIMEOUT | ERROR]',
  run(call) {
    const { args, engine, reply } = call;
    const id = args.next();
    const error = hasOneOption(call) ? readUnblockError(args) : undefined;
    const wait = engine.clients.get(Number(int64Of(id)))?.wait;
    wait?.interrupt?.(error);
    reply.flag(wait?.interrupt !== undefined);
  },
});

export const clientControlCommands = [kill, unblock];
