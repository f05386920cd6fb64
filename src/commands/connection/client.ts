import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Client } from '../../engine/client.ts';
import { command } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';
import { container } from '../shared/container.ts';
import { ABOUT_CALLER, ABOUT_OTHERS } from './flags.ts';

const ON_ALL_NODES = ['request_policy:all_nodes', 'response_policy:all_succeeded'];

/** A word that CLIENT LIST can show without breaking its lines and fields. */
function readLabel(args: Args, what: string): string {
  const label = args.text();
  if (/[^!-~]/.test(label)) throw new ReplyError(`ERR ${what} cannot contain spaces, newlines or special characters.`);
  return label;
}

export const readClientName = (args: Args): string => readLabel(args, 'Client names');

function readSwitch(args: Args): boolean {
  const position = args.acceptOneOf(['ON', 'OFF']);
  if (!position) throw syntaxError();
  return position === 'ON';
}

const id = command({
  name: 'CLIENT ID',
  summary: "Returns the connection's id.",
  since: '5.0.0',
  flags: ABOUT_CALLER,
  run: ({ client, reply }) => reply.integer(client.id),
});

const setname = command({
  name: 'CLIENT SETNAME',
  summary: 'Names the connection. The empty string removes its name.',
  since: '2.6.9',
  flags: ABOUT_CALLER,
  syntax: 'name',
  tips: ON_ALL_NODES,
  run({ args, client, reply }) {
    client.name = readClientName(args);
    reply.ok();
  },
});

const getname = command({
  name: 'CLIENT GETNAME',
  summary: "Returns the connection's name.",
  since: '2.6.9',
  flags: ABOUT_CALLER,
  run: ({ client, reply }) => reply.bulkOrNull(client.name || undefined),
});

const setinfo = command({
  name: 'CLIENT SETINFO',
  summary: 'Records which client library the connection comes from.',
  since: '7.2.0',
  flags: ABOUT_CALLER,
  syntax: '(LIB-NAME name | LIB-VER version)',
  tips: ON_ALL_NODES,
  run({ args, client, reply }) {
    const attribute = args.peek().toString();
    if (args.accept('LIB-NAME')) client.libraryName = readLabel(args, attribute);
    else if (args.accept('LIB-VER')) client.libraryVersion = readLabel(args, attribute);
    else throw new ReplyError(`ERR Unrecognized option '${attribute}'`);
    reply.ok();
  },
});

const replyMode = command({
  name: 'CLIENT REPLY',
  summary: 'Turns replies on or off, or skips the reply to the next command.',
  since: '3.2.0',
  flags: ABOUT_CALLER,
  syntax: '(ON | OFF | SKIP)',
  run({ args, client, reply }) {
    if (!args.accept('SKIP')) client.replyMode = readSwitch(args) ? 'on' : 'off';
    else if (client.replyMode !== 'off') client.replyMode = 'skip-next';
    reply.ok();
  },
});

const noTouch = command({
  name: 'CLIENT NO-TOUCH',
  summary: "Keeps the connection's commands from counting as uses of keys, for LRU and LFU.",
  since: '7.2.0',
  flags: ABOUT_CALLER,
  syntax: '(ON | OFF)',
  run({ args, client, engine, reply }) {
    client.touches = !readSwitch(args);
    engine.keyspace.touches = client.touches;
    reply.ok();
  },
});

/** The clients with NO-EVICT. Respite evicts no client, so the mark only shows in CLIENT LIST. */
class SparedClients extends WeakSet<Client> {
  constructor({ hooks }: Engine) {
    super();
    hooks.clientReset.add((client) => this.delete(client));
    hooks.describeClient.add((client, { flags }) => this.has(client) && flags.add('e'));
  }
}

const noEvict = command({
  name: 'CLIENT NO-EVICT',
  summary: 'Marks the connection as one that is never closed to free memory.',
  since: '7.0.0',
  flags: ABOUT_OTHERS,
  syntax: '(ON | OFF)',
  run({ args, client, engine, reply }) {
    if (readSwitch(args)) engine.service(SparedClients).add(client);
    else engine.service(SparedClients).delete(client);
    reply.ok();
  },
});

export const clientCommands = [
  ...container({ name: 'CLIENT', summary: 'Shows and changes connections.', since: '2.4.0' }, '5.0.0'),
  ...[id, setname, getname, setinfo, replyMode, noTouch, noEvict],
];
