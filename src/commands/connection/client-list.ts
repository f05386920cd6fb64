import { syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Client } from '../../engine/client.ts';
import { clientLine, lineBytesOf } from '../../engine/client-description.ts';
import { command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';
import {
  FILTER_OPTIONS,
  LATER_FILTER_SYNTAX,
  readClientType,
  readMatchingClients,
  SHARED_FILTERS,
} from './client-filters.ts';
import { ABOUT_CALLER, ABOUT_OTHERS } from './flags.ts';

function readListedClients(call: Call): Client[] {
  const { args } = call;
  const { clients, dialect } = call.engine;
  if (dialect.has(SHARED_FILTERS)) return readMatchingClients(call, false);
  if (args.done) return [...clients.values()];
  if (args.remaining === 2 && args.accept('TYPE')) {
    const type = readClientType(args);
    return [...clients.values()].filter((client) => client.type === type);
  }
  if (!args.acceptWith('ID')) throw syntaxError();
  // Once each, so that repeating an id cannot grow the reply without bound.
  const ids = new Set(args.rest().map((word) => Number(int64Of(word, 'ERR Invalid client ID'))));
  return [...ids].flatMap((id) => clients.get(id) ?? []);
}

function describe({ engine, reply }: Call, clients: readonly Client[]): void {
  engine.heap.ensureRoomFor(clients.reduce((sum, client) => sum + lineBytesOf(client), 0));
  reply.verbatim(clients.map((client) => `${clientLine(client)}\n`).join(''));
}

const list = command({
  name: 'CLIENT LIST',
  summary: 'Describes the connections, one a line.',
  since: '2.4.0',
  flags: ABOUT_OTHERS,
  syntax:
    '[TYPE (NORMAL | MASTER | PRIMARY | REPLICA | PUBSUB)] [ID (id:int...)] [USER username] [ADDR address]' +
    ` [LADDR address] [SKIPME (YES | NO)] [MAXAGE seconds:int] [${LATER_FILTER_SYNTAX}]...`,
  options: {
    ...FILTER_OPTIONS,
    ...Object.fromEntries(['USER', 'ADDR', 'LADDR', 'SKIPME', 'MAXAGE'].map((option) => [option, SHARED_FILTERS])),
  },
  tips: ['nondeterministic_output'],
  run: (call) => describe(call, readListedClients(call)),
});

const info = command({
  name: 'CLIENT INFO',
  summary: 'Describes this connection, as CLIENT LIST does.',
  since: '6.2.0',
  flags: ABOUT_CALLER,
  tips: ['nondeterministic_output'],
  run: (call) => describe(call, [call.client]),
});

export const clientListCommands = [list, info];
