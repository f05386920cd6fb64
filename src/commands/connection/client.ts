import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { IMPORT_MODE, STANDALONE_REDIRECTS } from '../../engine/dialects/valkey-features.ts';
import { ImportMode } from '../../engine/import-mode.ts';
import { Redirects } from '../../replication/redirects.ts';
import type { Args } from '../../resp/args.ts';
import { container } from '../shared/container.ts';
import { ABOUT_CALLER, ABOUT_OTHERS } from './flags.ts';

const ON_ALL_NODES = ['request_policy:all_nodes', 'response_policy:all_succeeded'];

/** Libraries name their connections as they connect, which must work on a full heap too. */
const USUAL_LABEL_BYTES = 256;

/** A word that CLIENT LIST can show without breaking its lines and fields. */
function readLabel({ args, engine }: Call, what: string): string {
  if (args.peek().length > USUAL_LABEL_BYTES) engine.heap.ensureRoomToKeep(args.peek().length);
  const label = args.text();
  if (/[^!-~]/.test(label)) throw new ReplyError(`ERR ${what} cannot contain spaces, newlines or special characters.`);
  return label;
}

export const readClientName = (call: Call): string => readLabel(call, 'Client names');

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
  run(call) {
    call.client.name = readClientName(call);
    call.reply.ok();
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
  run(call) {
    const { args, client, reply } = call;
    const attribute = args.peek().toString();
    if (args.accept('LIB-NAME')) client.libraryName = readLabel(call, attribute);
    else if (args.accept('LIB-VER')) client.libraryVersion = readLabel(call, attribute);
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
    engine.keyspace.state.touches = client.touches;
    reply.ok();
  },
});

const noEvict = command({
  name: 'CLIENT NO-EVICT',
  summary: 'Marks the connection as one that is never closed to free memory.',
  since: '7.0.0',
  flags: ABOUT_OTHERS,
  syntax: '(ON | OFF)',
  run({ args, client, reply }) {
    client.evictable = !readSwitch(args);
    reply.ok();
  },
});

const capa = command({
  name: 'CLIENT CAPA',
  summary: 'Declares what the client can handle. With `redirect`, a replica sends it to the primary.',
  since: STANDALONE_REDIRECTS,
  flags: ABOUT_CALLER,
  syntax: 'capability...',
  run({ args, client, engine, reply }) {
    // A capability that the server does not know is no error, so that a newer client can talk to it.
    if (args.rest().some((word) => word.is('REDIRECT'))) engine.service(Redirects).acceptFor(client);
    reply.ok();
  },
});

const importSource = command({
  name: 'CLIENT IMPORT-SOURCE',
  summary: 'Marks the connection as one that copies data in. In `import-mode` it sees expired keys.',
  since: IMPORT_MODE,
  flags: ABOUT_CALLER,
  syntax: '(ON | OFF)',
  run({ args, client, engine, reply }) {
    if (!engine.config.values['import-mode'] && !args.peek().is('OFF'))
      throw new ReplyError('ERR Server is not in import mode');
    const { sources } = engine.service(ImportMode);
    if (readSwitch(args)) sources.add(client);
    else sources.delete(client);
    reply.ok();
  },
});

export const clientCommands = [
  ...container({ name: 'CLIENT', summary: 'Shows and changes connections.', since: '2.4.0' }, '5.0.0'),
  ...[id, setname, getname, setinfo, replyMode, noTouch, noEvict, capa, importSource],
];
