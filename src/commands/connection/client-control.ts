import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import type { Client } from '../../engine/client.ts';
import { ageOf, describeClient } from '../../engine/client-description.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { subcommandSyntaxError } from '../shared/container.ts';
import { readClientType } from './client-list.ts';
import { ABOUT_OTHERS } from './flags.ts';
import { userExists } from './login.ts';

type ClientFilter = (client: Client) => boolean;

function equalTo<Value>(wanted: Value, read: (client: Client) => Value): ClientFilter {
  return (client) => read(client) === wanted;
}

/** Each reads its option's value. */
const KILL_FILTERS = {
  ID: ({ args }) =>
    equalTo(args.integerBetween(1, INT64_MAX, 'ERR client-id should be greater than 0'), ({ id }) => id),
  TYPE: ({ args }) => equalTo(readClientType(args), ({ type }) => type),
  ADDR: ({ args }) => equalTo(args.text(), ({ link }) => link.address),
  LADDR: ({ args }) => equalTo(args.text(), ({ link }) => link.localAddress),
  USER(call) {
    const user = call.args.text();
    if (!userExists(call, user)) throw new ReplyError(`ERR No such user '${user}'`);
    return (client) => describeClient(client).user === user;
  },
  MAXAGE({ args }) {
    const seconds = args.integer('ERR maxage is not an integer or out of range');
    if (seconds <= 0) throw new ReplyError('ERR maxage should be greater than 0');
    return (client) => ageOf(client) >= seconds;
  },
  SKIPME({ args, client: caller }) {
    const answer = args.acceptOneOf(['YES', 'NO']);
    if (!answer) throw syntaxError();
    return (client) => answer === 'NO' || client !== caller;
  },
} satisfies Record<string, (call: Call) => ClientFilter>;
type KillOption = keyof typeof KILL_FILTERS;

/** Of a repeated option, the last counts. */
function readKillFilters(call: Call): ClientFilter[] {
  const { args } = call;
  const filters = new Map<KillOption, ClientFilter>([['SKIPME', (client) => client !== call.client]]);
  while (!args.done) {
    const option = args.acceptOneOf(Object.keys(KILL_FILTERS) as KillOption[]);
    if (!option || args.done) throw syntaxError();
    filters.set(option, KILL_FILTERS[option](call));
  }
  return [...filters.values()];
}

function killMatching({ client: caller, engine }: Call, filters: readonly ClientFilter[]): number {
  const victims = [...engine.clients.values()].filter((client) => filters.every((matches) => matches(client)));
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
    '(address | (ID id:int | TYPE (NORMAL | MASTER | REPLICA | PUBSUB) | USER username | ADDR address' +
    ' | LADDR address | SKIPME (YES | NO) | MAXAGE seconds:int)...)',
  run(call) {
    const { args, reply } = call;
    if (args.remaining > 1) return reply.integer(killMatching(call, readKillFilters(call)));
    if (killMatching(call, [KILL_FILTERS.ADDR(call)]) === 0) throw new ReplyError('ERR No such client');
    reply.ok();
  },
});

function readUnblockError(args: Args): string | undefined {
  if (args.done || args.accept('TIMEOUT')) return undefined;
  if (args.accept('ERROR')) return 'UNBLOCKED client unblocked via CLIENT UNBLOCK';
  throw new ReplyError('ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR');
}

const unblock = command({
  name: 'CLIENT UNBLOCK',
  summary: "Ends another connection's blocking command, as a timeout or with an error.",
  since: '5.0.0',
  flags: ABOUT_OTHERS,
  syntax: 'id:int [TIMEOUT | ERROR]',
  run({ args, engine, reply }) {
    if (args.remaining > 2) throw subcommandSyntaxError(args);
    const id = args.next();
    const error = readUnblockError(args);
    const wait = engine.clients.get(Number(int64Of(id)))?.wait;
    wait?.interrupt?.(error);
    reply.flag(wait?.interrupt !== undefined);
  },
});

export const clientControlCommands = [kill, unblock];
